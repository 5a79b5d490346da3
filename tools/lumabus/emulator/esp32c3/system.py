"""The small blocks that booting needs."""

import hashlib
import random
import struct
from typing import Any, ClassVar

from lumabus.emulator.esp32c3.block import Block, InterruptMatrix
from lumabus.emulator.esp32c3.timers import RC_SLOW_HZ

POWER_ON, _SYSTEM_RESET, _CPU_RESET = 1, 3, 12  # causes of a reset, as the ROM numbers them


class Rtc(Block):
    """RTC_CNTL, which keeps its registers until the power goes, and the eFuses behind it."""

    _OPTIONS0, _TIME_UPDATE, _TIME_LOW0, _TIME_HIGH0, _RESET_STATE = 0x00, 0x0C, 0x10, 0x14, 0x38
    _SW_SYS_RST, _SW_PROCPU_RST = 1 << 31, 1 << 5  # in OPTIONS0
    _EFUSES: ClassVar = {
        0x844: 0x12345678,  # the MAC address
        0x848: 0x9ABC,
        0x850: 3 << 18,  # chip revision 0.3
        0x86C: 1,  # the version of the calibration data
        0x9D0: 1,  # the eFuse controller is idle
    }

    def __init__(self, clock: Any) -> None:
        super().__init__(always=self._EFUSES)
        self.reset_cause = POWER_ON
        self.reset_wanted = False
        self._clock = clock

    def reset(self) -> None:
        self.reset_wanted = False
        if self.reset_cause == POWER_ON:
            super().reset()

    def load(self, offset: int) -> int:
        return self.reset_cause if offset == self._RESET_STATE else super().load(offset)

    def store(self, offset: int, value: int) -> None:
        if offset == self._OPTIONS0 and value & (self._SW_SYS_RST | self._SW_PROCPU_RST):
            self.reset_cause = _SYSTEM_RESET if value & self._SW_SYS_RST else _CPU_RESET
            self.reset_wanted = True
        elif offset == self._TIME_UPDATE:
            high, low = divmod(int(self._clock.nanos * RC_SLOW_HZ / 1e9), 1 << 32)
            self.registers.update({self._TIME_HIGH0: high, self._TIME_LOW0: low})
        else:
            super().store(offset, value)


class System(Block):
    """The clock's source, and the interrupts by which FreeRTOS switches tasks."""

    _CPU_INTR_FROM_CPU = (0x28, 0x2C, 0x30, 0x34)
    _SYSCLK_CONF = 0x58
    AT_RESET: ClassVar = {_SYSCLK_CONF: 0x28001}  # a crystal of 40 MHz, halved

    def __init__(self, matrix: InterruptMatrix, first_source: int) -> None:
        super().__init__()
        self._matrix = matrix
        self._first_source = first_source

    def store(self, offset: int, value: int) -> None:
        super().store(offset, value)
        if offset in self._CPU_INTR_FROM_CPU:
            self._matrix.signal(self._first_source + self._CPU_INTR_FROM_CPU.index(offset), value)


class Sha(Block):
    """SHA-256 of whole messages, which is all that the bootloader asks for."""

    _START, _CONTINUE = 0x10, 0x14
    _DIGEST, _TEXT = range(0x40, 0x60, 4), range(0x80, 0xC0, 4)

    def __init__(self) -> None:
        super().__init__()
        self._padded = bytearray()

    def load(self, offset: int) -> int:
        if offset in self._DIGEST:
            length = int.from_bytes(self._padded[-8:]) // 8  # the padding ends with it, in bits
            digest = hashlib.sha256(self._padded[:length]).digest()
            return int.from_bytes(digest[offset - self._DIGEST.start :][:4], "little")
        return super().load(offset)

    def store(self, offset: int, value: int) -> None:
        super().store(offset, value)
        if offset == self._START:
            self._padded.clear()
        if offset in (self._START, self._CONTINUE):
            self._padded += struct.pack("<16I", *(self.registers[at] for at in self._TEXT))


class Syscon(Block):
    """Random numbers, which are the same in every run."""

    _RND_DATA = 0xB0

    def __init__(self) -> None:
        super().__init__()
        self._random = random.Random(0)

    def load(self, offset: int) -> int:
        return self._random.getrandbits(32) if offset == self._RND_DATA else super().load(offset)


def analog_bus() -> Block:
    """The internal I2C bus to the PLL: its two masters read all ones, and the PLL is calibrated."""
    master_0, master_1, all_ones = 0x00, 0x04, 0xFF << 16
    ana_conf0, bbpll_cal_done = 0x40, 1 << 24
    return Block(always={master_0: all_ones, master_1: all_ones, ana_conf0: bbpll_cal_done})


def adc() -> Block:
    """Both converters have always finished."""
    int_raw, both_done = 0x44, 3 << 30
    return Block(always={int_raw: both_done})
