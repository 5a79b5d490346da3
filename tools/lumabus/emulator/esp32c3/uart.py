"""A UART with the host's end of its wire. Input is paced; output leaves at once."""

from collections import deque
from typing import ClassVar

from lumabus.emulator.esp32c3.block import InterruptingBlock, InterruptMatrix
from lumabus.emulator.ports import UartLine
from lumabus.emulator.timeline import Timeline

_FIFO, _CLKDIV, _STATUS, _CONF0, _CONF1 = 0x00, 0x14, 0x1C, 0x20, 0x24
_CLK_CONF, _ID = 0x78, 0x80
_RXFIFO_FULL, _TXFIFO_EMPTY, _RXFIFO_OVF, _RXFIFO_TOUT, _TX_DONE = 0x1, 0x2, 0x10, 0x100, 0x4000
_RXFIFO_RST = 1 << 17  # in CONF0
_RXFIFO_FULL_THRHD = 0x1FF  # in CONF1
_REG_UPDATE = 1 << 31  # in ID, until the settings have been taken
_CLKDIV_WHOLE, _CLKDIV_FRAG_SHIFT, _CLKDIV_FRAG = 0xFFF, 20, 0xF
_SCLK_DIV_NUM_SHIFT, _SCLK_DIV_NUM, _SCLK_SEL_SHIFT, _SCLK_SEL = 12, 0xFF, 20, 3
_SCLK_HZ = (0, 80_000_000, 17_500_000, 40_000_000)
_DEPTH = 128
_TIMEOUT_BYTES = 2


class Uart(UartLine, InterruptingBlock):
    """`lost` counts bytes that met a full FIFO, or a UART at another baud rate."""

    INT_RAW, INT_ST, INT_ENA, INT_CLR = 0x04, 0x08, 0x0C, 0x10
    AT_RESET: ClassVar = {_CLKDIV: 0x2B6, _CONF1: 0xC060, _CLK_CONF: 0x3701000}

    def __init__(self, chip: Timeline, matrix: InterruptMatrix, source: int) -> None:
        UartLine.__init__(self, chip, 115200)
        InterruptingBlock.__init__(self, matrix, source)
        self._rx: deque[int] = deque()
        self._quiet_alarm = chip.clock.create_alarm(self._quiet)

    def reset(self) -> None:
        super().reset()
        self._rx.clear()

    def load(self, offset: int) -> int:
        if offset == _FIFO:
            return self._rx.popleft() if self._rx else 0
        if offset == _STATUS:
            return len(self._rx)
        return super().load(offset)

    def store(self, offset: int, value: int) -> None:
        if offset == _FIFO:
            self._arrive(bytes([value & 0xFF]))
            self._raise(_TX_DONE)
            return
        if offset == _CONF0 and value & _RXFIFO_RST:
            self._rx.clear()
        super().store(offset, value & ~_REG_UPDATE if offset == _ID else value)

    def _receive(self, byte: int) -> None:
        if not self._agrees_with(self._programmed_baudrate()):
            self.lost += 1
        elif len(self._rx) == _DEPTH:
            self.lost += 1
            self._raise(_RXFIFO_OVF)
        else:
            self._rx.append(byte)
            self._signal()
        self._quiet_alarm.schedule(_TIMEOUT_BYTES * self._byte_ns)

    def _quiet(self) -> None:
        if self._rx:
            self._raise(_RXFIFO_TOUT)
            self._quiet_alarm.schedule(_TIMEOUT_BYTES * self._byte_ns)

    def _signal(self) -> None:
        """Two of the events are states: they come back as soon as they are cleared."""
        self.registers[self.INT_RAW] |= _TXFIFO_EMPTY
        if len(self._rx) >= max(1, self.registers[_CONF1] & _RXFIFO_FULL_THRHD):
            self.registers[self.INT_RAW] |= _RXFIFO_FULL
        super()._signal()

    def _programmed_baudrate(self) -> float:
        clock, divider = self.registers[_CLK_CONF], self.registers[_CLKDIV]
        source_hz = _SCLK_HZ[clock >> _SCLK_SEL_SHIFT & _SCLK_SEL]
        hz = source_hz / ((clock >> _SCLK_DIV_NUM_SHIFT & _SCLK_DIV_NUM) + 1)
        sixteenths = divider >> _CLKDIV_FRAG_SHIFT & _CLKDIV_FRAG
        return hz / max(1, (divider & _CLKDIV_WHOLE) + sixteenths / 16)
