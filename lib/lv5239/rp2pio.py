"""The 2-wire framer for CircuitPython on an RP2040 or RP2350: the PIO program, through `rp2pio`."""

import microcontroller
import rp2pio

from .program import assemble


class Rp2pioTwoWire:
    """A 2-wire bus on two pins such as `board.GP2`. `bit_rate` is a ceiling in Hz, for long cables.

    It takes one state machine, until `close()` or the end of the program.
    """

    whole_chips = True  # one takes 67 us on the wire, and ten times that to compare byte by byte

    def __init__(
        self,
        sclk: microcontroller.Pin,
        sdata: microcontroller.Pin,
        *,
        bit_rate: "int | None" = None,
    ) -> None:
        self._sclk, self._sdata, self._bit_rate = sclk, sdata, bit_rate
        self._open()

    def send(self, packets: bytearray, length: int) -> None:
        if microcontroller.cpu.frequency != self._system_hz:
            self.close()
            self._open()
        # Writing in the background would need a copy, to save 2 ms of an interpreted frame.
        self._machine.write(packets, end=length)

    def close(self) -> None:
        """Free the state machine and the pins."""
        self._machine.deinit()

    def _open(self) -> None:
        system_hz = microcontroller.cpu.frequency
        # rp2pio tells programs apart by their address, so this one must not be collected.
        self._program, divider = assemble(system_hz, self._bit_rate)
        self._machine = rp2pio.StateMachine(
            self._program,
            system_hz // divider,
            first_out_pin=self._sdata,
            first_set_pin=self._sdata,
            first_sideset_pin=self._sclk,
            auto_pull=True,
            pull_threshold=8,
            out_shift_right=False,
            user_interruptible=False,  # half a packet would put the program out of step
        )
        self._system_hz = system_hz
