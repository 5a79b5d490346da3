"""A UART (ARM PL011) with the host's end of its wire, both paced at the baud rate.

rp2040py's own sends in no time, and its transmit interrupt can never be cleared.
"""

from collections import deque

from rp2040py.peripherals.peripheral import BasePeripheral

from lumabus.emulator.chip import Chip
from lumabus.emulator.ports import UartLine

_DR, _FR, _IBRD, _FBRD, _CR, _IFLS, _IMSC, _RIS, _MIS, _ICR = (
    0x00, 0x18, 0x24, 0x28, 0x30, 0x34, 0x38, 0x3C, 0x40, 0x44,
)  # fmt: skip
_BUSY, _RX_EMPTY, _TX_FULL, _RX_FULL, _TX_EMPTY = 0x08, 0x10, 0x20, 0x40, 0x80
_RX_IRQ, _TX_IRQ, _TIMEOUT_IRQ = 0x10, 0x20, 0x40
_DEPTH = 32
_LEVELS = (4, 8, 16, 24, 28)
_TIMEOUT_BITS = 32


class UartPort(UartLine, BasePeripheral):
    """`lost` counts bytes that met a full FIFO or a disabled UART."""

    _chip: Chip

    def __init__(self, chip: Chip, index: int, baudrate: int) -> None:
        UartLine.__init__(self, chip, baudrate)
        BasePeripheral.__init__(self, chip.rp2040, f"UART{index}")
        self._irq = chip.rp2040.uart[index].irq
        self._rx: deque[int] = deque()
        self._tx: deque[int] = deque()  # the first byte is the one on the wire
        self._registers: dict[int, int] = {}
        self._raised = 0
        self._tx_alarm = chip.clock.create_alarm(self._byte_out)
        self._quiet_alarm = chip.clock.create_alarm(self._quiet)
        chip.rp2040.peripherals[0x40034 + 4 * index] = self
        chip.on_reset.append(self.reset)

    def reset(self) -> None:
        self._registers.clear()
        self._rx.clear()
        self._tx.clear()
        self._tx_alarm.cancel()
        self._interrupt(0)

    def read_uint32(self, offset: int) -> int:
        if offset == _DR:
            byte = self._rx.popleft() if self._rx else 0
            if len(self._rx) < self._level(3):
                self._interrupt(self._raised & ~(_RX_IRQ if self._rx else _RX_IRQ | _TIMEOUT_IRQ))
            return byte
        if offset == _FR:
            return (
                _BUSY * bool(self._tx)
                | _TX_EMPTY * (len(self._tx) <= 1)
                | _TX_FULL * (len(self._tx) > _DEPTH)
                | _RX_EMPTY * (not self._rx)
                | _RX_FULL * (len(self._rx) == _DEPTH)
            )
        if offset == _RIS:
            return self._raised
        if offset == _MIS:
            return self._raised & self._registers.get(_IMSC, 0)
        return self._registers.get(offset, 0)

    def write_uint32(self, offset: int, value: int) -> None:
        if offset == _DR:
            if not self._tx:
                self._tx_alarm.schedule(self._byte_ns)
            if len(self._tx) <= _DEPTH:
                self._tx.append(value & 0xFF)
        elif offset == _ICR:
            self._interrupt(self._raised & ~self.raw_write_value)
        else:
            self._registers[offset] = value
            self._interrupt(self._raised)

    def _receive(self, byte: int) -> None:
        if not self._registers.get(_CR, 0) & 1 or len(self._rx) == _DEPTH:
            self.lost += 1
            return
        self._check_baudrate()
        self._rx.append(byte)
        self._quiet_alarm.schedule(_TIMEOUT_BITS * 1e9 / self.baudrate)
        if len(self._rx) >= self._level(3):
            self._interrupt(self._raised | _RX_IRQ)

    def _byte_out(self) -> None:
        self._check_baudrate()
        self._arrive(bytes([self._tx.popleft()]))
        if self._tx:
            self._tx_alarm.schedule(self._byte_ns)
        if len(self._tx) - 1 == self._level(0):
            self._interrupt(self._raised | _TX_IRQ)

    def _quiet(self) -> None:
        if self._rx:
            self._interrupt(self._raised | _TIMEOUT_IRQ)

    def _level(self, shift: int) -> int:
        return _LEVELS[self._registers.get(_IFLS, 0) >> shift & 7]

    def _check_baudrate(self) -> None:
        divisor = self._registers.get(_IBRD, 1) + self._registers.get(_FBRD, 0) / 64
        actual = self._chip.peripheral_hz / 16 / divisor
        if not self._agrees_with(actual):
            raise RuntimeError(f"{self.name} is at {actual:.0f} baud, its host at {self.baudrate}")

    def _interrupt(self, raised: int) -> None:
        self._raised = raised
        self.rp2040.set_interrupt(self._irq, bool(raised & self._registers.get(_IMSC, 0)))
