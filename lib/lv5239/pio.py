"""The 2-wire framer for RP2040 and RP2350: PIO fed by DMA, so `send` returns at once."""

import time

import machine
import micropython
import rp2

from .hardware import identify
from .program import assemble

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOST_BYTES = 33 * 32

# Buses with the same timing share a program; a PIO block has room for two.
_programs: "dict[bytes, Any]" = {}
_users: "dict[int, Any]" = {}  # state machine: its program


@micropython.viper
def _start(target: ptr32, source: ptr32, length: int, channel: ptr32, busy: int) -> int:
    """Copy the packets, wait for the DMA channel, and start it on the copy."""
    start = int(target)
    while int(target) < start + length:
        target[0] = source[0]
        target[1] = source[1]
        target[2] = source[2]
        target[3] = source[3]
        target = ptr32(int(target) + 16)
        source = ptr32(int(source) + 16)
    while channel[4] & busy:  # CTRL, through an alias that does not trigger
        pass
    channel[14] = length  # TRANS_COUNT
    channel[15] = start  # READ_ADDR, which triggers
    return 0


def _program(instructions: "Any") -> "Any":
    low = rp2.PIO.OUT_LOW

    @rp2.asm_pio(out_init=low, set_init=low, sideset_init=low, autopull=True, pull_thresh=8)
    def frames() -> None:
        for instruction in instructions:
            word(instruction).side(instruction >> 12 & 1)  # type: ignore[name-defined]  # noqa: F821

    return _programs.setdefault(bytes(instructions), frames)


def _free_state_machine() -> int:
    for number in range(12):
        try:
            if number not in _users and not rp2.StateMachine(number).active():
                return number
        except ValueError:  # the Wi-Fi driver has it, or this chip has only eight
            pass
    raise OSError("no PIO state machine is free")


class PioTwoWire:
    """A 2-wire bus on two GPIO numbers. `bit_rate` is a ceiling in Hz, for long cables.

    It takes one state machine and one DMA channel, until `close()` or a soft reset.
    """

    def __init__(self, sclk: int, sdata: int, *, bit_rate: "int | None" = None) -> None:
        identify(sclk, sdata)
        self._pins = machine.Pin(sclk), machine.Pin(sdata)
        self._bit_rate = bit_rate
        # One buffer is filled while the other goes out.
        self._buffers = bytearray(_MOST_BYTES), bytearray(_MOST_BYTES)
        self._turn = self._system_hz = 0
        self._open()

    def send(self, packets: bytearray, length: int) -> None:
        if length > _MOST_BYTES:
            raise ValueError("at most %d bytes at a time" % _MOST_BYTES)
        if machine.freq() != self._system_hz:
            self.close()
            self._open()
        self._turn = turn = self._turn ^ 1
        _start(self._buffers[turn], packets, length, self._channel, self._busy_bit)

    def close(self) -> None:
        """Let the last frame out, then free the state machine, the program and the DMA channel."""
        if not self._system_hz:
            return
        while self._dma.active() or self._machine.tx_fifo():
            pass
        time.sleep_us(400)  # the last byte, at the lowest rate
        self._dma.close()
        self._machine.active(0)
        self._system_hz = 0
        program = _users.pop(self._number)
        block = self._number // 4
        if not any(n // 4 == block and other is program for n, other in _users.items()):
            rp2.PIO(block).remove_program(program)
        for pin in self._pins:
            pin.init(pin.OUT, value=0)

    def _open(self) -> None:
        system_hz = machine.freq()
        instructions, divider = assemble(system_hz, self._bit_rate)
        program = _program(instructions)
        number = _free_state_machine()
        self._dma = dma = rp2.DMA()
        dma.active(0)  # a soft reset in mid-frame can leave the channel waiting to send the rest
        sclk, sdata = self._pins
        freq = system_hz // divider
        self._machine = rp2.StateMachine(
            number, program, freq=freq, sideset_base=sclk, out_base=sdata, set_base=sdata
        )
        # A one-byte store fills all four bytes of the FIFO word, so the top one holds it.
        request = number // 4 * 8 + number % 4
        control = dma.pack_ctrl(size=0, inc_write=False, treq_sel=request)
        dma.config(write=self._machine, ctrl=control)
        self._channel = dma.registers  # type: ignore[attr-defined]
        self._busy_bit = 1 << 24 if dma.unpack_ctrl(1 << 24)["busy"] else 1 << 26
        self._machine.active(1)
        self._number, self._system_hz = number, system_hz
        _users[number] = program
