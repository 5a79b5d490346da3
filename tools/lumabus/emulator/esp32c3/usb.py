"""The USB Serial/JTAG block with the host's end of its cable. The hardware enumerates by itself."""

from collections import deque
from typing import ClassVar

from lumabus.emulator.esp32c3.block import InterruptingBlock, InterruptMatrix
from lumabus.emulator.ports import UsbLine
from lumabus.emulator.timeline import Timeline
from lumabus.emulator.usb_host import FRAME_NS, PACKET, PACKET_NS

_EP1, _EP1_CONF, _FRAM_NUM = 0x00, 0x04, 0x24
_WR_DONE, _IN_EP_DATA_FREE, _OUT_EP_DATA_AVAIL = 1, 2, 4  # in EP1_CONF
_SOF, _OUT_RECV_PKT, _IN_EMPTY = 2, 4, 8
_FRAME_NUMBERS = 2048


class UsbSerial(UsbLine, InterruptingBlock):
    """It stays on the bus through resets. The host is held back until the FIFO has been read."""

    INT_RAW, INT_ST, INT_ENA, INT_CLR = 0x08, 0x0C, 0x10, 0x14
    AT_RESET: ClassVar = {INT_RAW: _IN_EMPTY}

    def __init__(self, chip: Timeline, matrix: InterruptMatrix, source: int) -> None:
        UsbLine.__init__(self, chip)
        InterruptingBlock.__init__(self, matrix, source)
        self.configured = False
        self.enumerations = 0
        self._rx: deque[int] = deque()
        self._tx = bytearray()
        self._tx_done = False
        self._frame_alarm = chip.clock.create_alarm(self._start_frame)
        self._packet_alarm = chip.clock.create_alarm(self._packet_in)
        self.plug()

    # What the host sees.

    def plug(self) -> None:
        self.configured = True
        self.enumerations += 1
        self._start_frame()

    def unplug(self) -> None:
        """Pull the cable of a board that has its own supply."""
        self.configured = False
        self._packets.clear()
        self._frame_alarm.cancel()

    def wait(self) -> None:
        """Nothing to wait for."""

    def _wake(self) -> None:
        self._packet_out()
        self._packet_alarm.schedule(PACKET_NS)

    # What the CPU sees.

    def reset(self) -> None:
        super().reset()
        self._rx.clear()
        self._tx.clear()
        self._tx_done = False

    def load(self, offset: int) -> int:
        if offset == _EP1:
            if len(self._rx) == 1:
                self._packet_alarm.schedule(PACKET_NS)
            return self._rx.popleft() if self._rx else 0
        if offset == _EP1_CONF:
            return _IN_EP_DATA_FREE * (not self._tx_done) | _OUT_EP_DATA_AVAIL * bool(self._rx)
        if offset == _FRAM_NUM:
            return self._chip.ns // FRAME_NS % _FRAME_NUMBERS
        return super().load(offset)

    def store(self, offset: int, value: int) -> None:
        if offset == _EP1 and not self._tx_done:
            self._tx.append(value & 0xFF)
            self._tx_done = len(self._tx) == PACKET
        elif offset == _EP1_CONF and value & _WR_DONE:
            self._tx_done = True
        super().store(offset, value)
        self._packet_out()

    def _start_frame(self) -> None:
        self._raise(_SOF)
        self._packet_in()
        self._packet_out()
        self._frame_alarm.schedule(FRAME_NS)

    def _packet_in(self) -> None:
        if self.configured and self._packets and not self._rx:
            self._rx.extend(self._packets.popleft())
            self.delivered_ns = self._chip.ns
            self._raise(_OUT_RECV_PKT)

    def _packet_out(self) -> None:
        if self.configured and self._tx_done and self._reading:
            if self._tx:
                self._arrive(bytes(self._tx))
            self._tx.clear()
            self._tx_done = False
            self._raise(_IN_EMPTY)
