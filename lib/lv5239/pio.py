"""The 2-wire framer for RP2040 and RP2350: PIO fed by DMA, so `send` returns at once."""

import time

import machine
import micropython
import rp2
from micropython import const

from .program import SIDE_SET_SHIFT, assemble

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOST_BYTES = const(33 * 32)  # every register of 32 chips
_COPY_BYTES = const(16)  # for each turn of the copy's loop; _MOST_BYTES is a multiple
_LAST_BYTE_US = const(400)  # what may be left to send once the FIFO is empty, at the lowest rate

_PINS = const(30)
_MACHINES = const(12)  # on an RP2350
_MACHINES_PER_BLOCK = const(4)
_DREQS_PER_BLOCK = const(8)

# A DMA channel's registers, in words, and the BUSY bit of its CTRL.
_CTRL = const(4)  # an alias that does not trigger
_TRANS_COUNT = const(14)
_READ_ADDR_TRIGGER = const(15)
_RP2040_BUSY = const(1 << 24)
_RP2350_BUSY = const(1 << 26)
_BYTE_TRANSFERS = const(0)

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
        target = ptr32(int(target) + _COPY_BYTES)
        source = ptr32(int(source) + _COPY_BYTES)
    while channel[_CTRL] & busy:
        pass
    channel[_TRANS_COUNT] = length
    channel[_READ_ADDR_TRIGGER] = start
    return 0


def _program(instructions: "Any") -> "Any":
    low = rp2.PIO.OUT_LOW
    side_set_shift = SIDE_SET_SHIFT  # `asm_pio` hides the module's names from `frames`

    @rp2.asm_pio(out_init=low, set_init=low, sideset_init=low, autopull=True, pull_thresh=8)
    def frames() -> None:
        for instruction in instructions:
            word(instruction).side(instruction >> side_set_shift & 1)  # type: ignore[name-defined]  # noqa: F821

    return _programs.setdefault(bytes(instructions), frames)


def _free_state_machine() -> int:
    for number in range(_MACHINES):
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
        if sclk == sdata or sclk not in range(_PINS) or sdata not in range(_PINS):
            raise ValueError("sclk and sdata must be two of GPIO 0-29")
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
        time.sleep_us(_LAST_BYTE_US)
        self._dma.close()
        self._machine.active(0)
        self._system_hz = 0
        program = _users.pop(self._number)
        block = self._number // _MACHINES_PER_BLOCK
        sharers = [number for number, other in _users.items() if other is program]
        if not any(number // _MACHINES_PER_BLOCK == block for number in sharers):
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
        block, index = divmod(number, _MACHINES_PER_BLOCK)
        request = block * _DREQS_PER_BLOCK + index
        control = dma.pack_ctrl(size=_BYTE_TRANSFERS, inc_write=False, treq_sel=request)
        dma.config(write=self._machine, ctrl=control)
        self._channel = dma.registers  # type: ignore[attr-defined]
        self._busy_bit = _RP2040_BUSY if dma.unpack_ctrl(_RP2040_BUSY)["busy"] else _RP2350_BUSY
        self._machine.active(1)
        self._number, self._system_hz = number, system_hz
        _users[number] = program
