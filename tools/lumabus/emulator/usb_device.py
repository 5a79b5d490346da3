"""The RP2040's USB controller in device mode (datasheet 4.1), one transaction at a time.

rp2040py's own completes every IN buffer at once and knows no NAK, STALL, SOF or disconnection.
"""

import struct
from collections.abc import Callable
from enum import Enum, auto

from rp2040py.irq import IRQ
from rp2040py.peripherals import usb
from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.rp2040 import RP2040

IN = 0x80  # in an endpoint address or a request type

# Bits of an endpoint's control word, then of each half of its buffer control word.
_DOUBLE, _IRQ_EACH = 1 << 30, 1 << 29
_FULL, _DATA1, _FIRST, _STALL, _AVAILABLE, _LENGTH = 0x8000, 0x2000, 0x1000, 0x800, 0x400, 0x3FF
_BUFFER_CONTROLS = 0x80
_EP0_BUFFER = 0x100
_IDLE_BUS = usb.SIE_CONNECTED | usb.SIE_VBUS_DETECTED | 1 << usb.SIE_LINE_STATE_SHIFT
_EVENTS = {
    usb.SIE_SETUP_REC: usb.INTR_SETUP_REQ,
    usb.SIE_BUS_RESET: usb.INTR_BUS_RESET,
    usb.SIE_SUSPENDED: usb.INTR_DEV_SUSPEND,
}


class Handshake(Enum):
    ACK = auto()
    NAK = auto()
    STALL = auto()


def _slot(endpoint: int) -> int:
    """The endpoint's place in the controller's tables and bit masks."""
    return (endpoint & 15) * 2 + (0 if endpoint & IN else 1)


class UsbDevice(BasePeripheral):
    def __init__(self, mcu: RP2040) -> None:
        super().__init__(mcu, "USB")
        self.on_pull_up: Callable[[], None] = lambda: None
        self.on_buffer: Callable[[], None] = lambda: None
        self.pulled_up = False
        self._ram = memoryview(mcu.usb_dpram)
        self._halves = self._ram.cast("H")
        self._registers: dict[int, int] = {}
        self._second = [0] * 32  # which half of a double buffer is next
        self._raised = self._buffers_done = self._frame = 0

    # What the CPU sees.

    def reset(self) -> None:
        self._registers.clear()
        self._raised = self._buffers_done = 0
        self.write_uint32(usb.SIE_CTRL, 0)

    def read_uint32(self, offset: int) -> int:
        if offset == usb.INTS:
            return self._raised & self._registers.get(usb.INTE, 0)
        if offset == usb.BUFF_STATUS:
            return self._buffers_done
        if offset == usb.SIE_STATUS:
            return _IDLE_BUS | sum(bit for bit, event in _EVENTS.items() if self._raised & event)
        if offset == usb.SOF_RD:
            self._interrupt(self._raised & ~usb.INTR_DEV_SOF)
            return self._frame & 0x7FF
        if offset == usb.EP_ABORT_DONE:
            offset = usb.EP_ABORT
        return self._registers.get(offset, 0)

    def write_uint32(self, offset: int, value: int) -> None:
        raised = self._raised
        if offset == usb.BUFF_STATUS:
            self._buffers_done &= ~self.raw_write_value
            if not self._buffers_done:
                raised &= ~usb.INTR_BUFF_STATUS
        elif offset == usb.SIE_STATUS:
            raised &= ~sum(event for bit, event in _EVENTS.items() if self.raw_write_value & bit)
        else:
            self._registers[offset] = value
        self._interrupt(raised)
        if offset == usb.SIE_CTRL and self.pulled_up != bool(value & usb.SIE_CTRL_PULLUP_EN):
            self.pulled_up = not self.pulled_up
            self.on_pull_up()

    def dpram_updated(self, offset: int, value: int) -> None:
        if _BUFFER_CONTROLS <= offset < _EP0_BUFFER:
            if value & _FIRST:
                self._second[(offset - _BUFFER_CONTROLS) >> 2] = 0
            self.on_buffer()

    # What the host sees.

    def bus_reset(self) -> None:
        self._interrupt(self._raised | usb.INTR_BUS_RESET)

    def suspend(self) -> None:
        self._interrupt(self._raised | usb.INTR_DEV_SUSPEND)

    def start_frame(self) -> None:
        self._frame += 1
        self._interrupt(self._raised | usb.INTR_DEV_SOF)

    def setup(self, packet: bytes) -> None:
        self._ram[:8] = packet
        self._registers[usb.EP_STALL_ARM] = 0
        self._interrupt(self._raised | usb.INTR_SETUP_REQ)

    def handshake(self, endpoint: int) -> Handshake:
        """How a transaction would end if it began now."""
        slot = _slot(endpoint)
        if self._halves[_BUFFER_CONTROLS // 2 + slot * 2] & _STALL and (
            slot > 1 or self.read_uint32(usb.EP_STALL_ARM) >> slot & 1
        ):
            return Handshake.STALL
        return Handshake.ACK if self._halves[self._half(slot)] & _AVAILABLE else Handshake.NAK

    def length(self, endpoint: int) -> int:
        return self._halves[self._half(_slot(endpoint))] & _LENGTH

    def toggle(self, endpoint: int) -> bool:
        """Whether the endpoint's next packet is DATA1."""
        return bool(self._halves[self._half(_slot(endpoint))] & _DATA1)

    def transact(self, endpoint: int, data: bytes = b"") -> bytes:
        """Move one packet, on an endpoint that has answered ACK. Returns an IN packet's data."""
        slot = _slot(endpoint)
        half = self._half(slot)
        state = self._halves[half] & ~(_AVAILABLE | _FULL)
        control = _EP0_BUFFER if slot < 2 else struct.unpack_from("<I", self._ram, slot * 4)[0]
        second = self._second[slot]
        start = (control & 0xFFC0) + 64 * second
        if endpoint & IN:
            data = bytes(self._ram[start : start + (state & _LENGTH)])
        else:
            self._ram[start : start + len(data)] = data
            state = state & ~_LENGTH | _FULL | len(data)
        self._halves[half] = state
        if control & _DOUBLE:
            self._second[slot] ^= 1
        if second or control & _IRQ_EACH or not control & _DOUBLE:
            self._buffers_done |= 1 << slot
            self._interrupt(self._raised | usb.INTR_BUFF_STATUS)
        return data

    def _half(self, slot: int) -> int:
        return _BUFFER_CONTROLS // 2 + slot * 2 + self._second[slot]

    def _interrupt(self, raised: int) -> None:
        self._raised = raised
        self.rp2040.set_interrupt(IRQ.USBCTRL, bool(raised & self._registers.get(usb.INTE, 0)))
