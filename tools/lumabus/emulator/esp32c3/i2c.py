"""The I2C master, which works through a list of commands."""

from collections import deque
from typing import Any

from lumabus.emulator.buses import UNDRIVEN, I2cTarget
from lumabus.emulator.esp32c3.block import InterruptingBlock, InterruptMatrix

_CTR, _SR, _FIFO_CONF, _DATA, _SCL_SP_CONF = 0x04, 0x08, 0x18, 0x1C, 0x80
_COMMANDS = range(0x58, 0x78, 4)
_TRANS_START, _FSM_RST, _CONF_UPGATE = 1 << 5, 1 << 10, 1 << 11  # in CTR; each clears itself
_RXFIFO_CNT_SHIFT, _TXFIFO_CNT_SHIFT = 8, 18  # in SR, whose lowest bit is the last NACK
_RX_FIFO_RST, _TX_FIFO_RST = 1 << 12, 1 << 13  # in FIFO_CONF
_END_DETECT, _TRANS_COMPLETE, _NACK = 1 << 3, 1 << 7, 1 << 10
_BYTE_NUM, _ACK_CHECK_EN, _OP_SHIFT, _OP, _DONE = 0xFF, 1 << 8, 11, 7, 1 << 31  # in a command
_WRITE, _STOP, _READ, _END, _RSTART = 1, 2, 3, 4, 6
_LIST_NS = 25_000  # what any list of commands takes


class I2c(InterruptingBlock):
    INT_RAW, INT_CLR, INT_ENA, INT_ST = 0x20, 0x24, 0x28, 0x2C

    def __init__(self, clock: Any, matrix: InterruptMatrix, source: int) -> None:
        super().__init__(matrix, source)
        self.target: I2cTarget | None = None
        self._alarm = clock.create_alarm(self._run_commands)
        self.reset()

    def reset(self) -> None:
        super().reset()
        self._alarm.cancel()
        self._tx: deque[int] = deque()
        self._rx: deque[int] = deque()
        self._address_is_next = self._nack = False

    def load(self, offset: int) -> int:
        if offset == _DATA:
            return self._rx.popleft() if self._rx else 0
        if offset == _SR:
            counts = len(self._rx) << _RXFIFO_CNT_SHIFT | len(self._tx) << _TXFIFO_CNT_SHIFT
            return counts | self._nack
        if offset == _SCL_SP_CONF:  # the pulses that clear a stuck bus have been sent
            return 0
        return super().load(offset)

    def store(self, offset: int, value: int) -> None:
        if offset == _DATA:
            self._tx.append(value & 0xFF)
        elif offset == _FIFO_CONF:
            if value & _RX_FIFO_RST:
                self._rx.clear()
            if value & _TX_FIFO_RST:
                self._tx.clear()
        elif offset == _CTR:
            if value & _TRANS_START:
                self._alarm.schedule(_LIST_NS)
            value &= ~(_TRANS_START | _FSM_RST | _CONF_UPGATE)
        super().store(offset, value)

    def _run_commands(self) -> None:
        for offset in _COMMANDS:
            command = self.registers[offset]
            self.registers[offset] |= _DONE
            operation, count = command >> _OP_SHIFT & _OP, command & _BYTE_NUM
            if operation == _RSTART:
                self._address_is_next = True
            elif operation == _READ:
                self._rx.extend(self._read_byte() for _ in range(count))
            elif operation == _WRITE and not self._write(count, bool(command & _ACK_CHECK_EN)):
                return self._stop(_NACK | _TRANS_COMPLETE)
            elif operation == _STOP:
                return self._stop(_TRANS_COMPLETE)
            elif operation == _END:
                return self._raise(_END_DETECT)

    def _write(self, count: int, needs_ack: bool) -> bool:
        for _ in range(count):
            byte = self._tx.popleft() if self._tx else 0
            if self._address_is_next:
                self._nack = not (self.target and self.target.start(byte >> 1))
            elif self.target and not self._nack:
                self.target.write(byte)
            self._address_is_next = False
            if self._nack and needs_ack:
                return False
        return True

    def _read_byte(self) -> int:
        return self.target.read() if self.target and not self._nack else UNDRIVEN

    def _stop(self, events: int) -> None:
        if self.target:
            self.target.stop()
        self._raise(events)
