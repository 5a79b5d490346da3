"""The system timer, which gives FreeRTOS its tick, and the timer groups' watchdogs."""

from functools import partial
from math import ceil
from typing import Any, ClassVar

from lumabus.emulator.esp32c3.block import InterruptingBlock, InterruptMatrix

XTAL_HZ, APB_HZ, RC_SLOW_HZ = 40_000_000, 80_000_000, 136_000


class SystemTimer(InterruptingBlock):
    """Two counters, called units, and three comparators with an interrupt source each."""

    INT_ENA, INT_RAW, INT_CLR, INT_ST = 0x64, 0x68, 0x6C, 0x70
    _CONF = 0x00
    _UNIT_OP, _UNIT_LOAD = (0x04, 0x08), (0x5C, 0x60)
    _UNIT_LOAD_HI, _UNIT_VALUE_HI = (0x0C, 0x14), (0x40, 0x48)  # each with its _LO behind it
    _TARGET_HI, _TARGET_CONF = (0x1C, 0x24, 0x2C), (0x34, 0x38, 0x3C)
    _COMP_LOAD = (0x50, 0x54, 0x58)
    _TARGET_WORK_EN = (1 << 24, 1 << 23, 1 << 22)  # in CONF
    _VALUE_VALID = 1 << 29  # in UNIT_OP
    _PERIOD, _PERIOD_MODE, _UNIT_SEL_SHIFT = 0x3FFFFFF, 1 << 30, 31  # in TARGET_CONF
    _COUNT_NS = 62.5
    AT_RESET: ClassVar = {_CONF: 0x46000000}

    def __init__(self, clock: Any, matrix: InterruptMatrix, first_source: int) -> None:
        super().__init__(matrix, first_source)
        self._clock = clock
        self._alarms = [clock.create_alarm(partial(self._compare, n)) for n in range(3)]
        self.reset()

    def reset(self) -> None:
        super().reset()
        self._zero = [self._counts()] * len(self._UNIT_OP)
        self._due: list[int | None] = [None] * len(self._alarms)

    def load(self, offset: int) -> int:
        return self._VALUE_VALID if offset in self._UNIT_OP else super().load(offset)

    def store(self, offset: int, value: int) -> None:
        registers = self.registers
        if offset in self._UNIT_OP:
            unit = self._UNIT_OP.index(offset)
            high = self._UNIT_VALUE_HI[unit]
            registers[high], registers[high + 4] = divmod(self._count(unit), 1 << 32)
            return
        changed = value ^ registers[offset]
        super().store(offset, value)
        if offset in self._UNIT_LOAD:
            unit = self._UNIT_LOAD.index(offset)
            self._zero[unit] = self._counts() - self._pair(self._UNIT_LOAD_HI[unit])
        elif offset in self._COMP_LOAD:
            self._arm(self._COMP_LOAD.index(offset))
        elif offset in self._TARGET_CONF and changed & self._PERIOD_MODE:
            self._arm(self._TARGET_CONF.index(offset))
        for comparator in range(len(self._alarms)):
            self._compare(comparator)

    def _counts(self) -> int:
        return int(self._clock.nanos / self._COUNT_NS)

    def _count(self, unit: int) -> int:
        return self._counts() - self._zero[unit]

    def _pair(self, high: int) -> int:
        return self.registers[high] << 32 | self.registers[high + 4]

    def _arm(self, comparator: int) -> None:
        conf = self.registers[self._TARGET_CONF[comparator]]
        if conf & self._PERIOD_MODE:
            now = self._count(conf >> self._UNIT_SEL_SHIFT)
            self._due[comparator] = now + (conf & self._PERIOD)
        else:
            self._due[comparator] = self._pair(self._TARGET_HI[comparator])

    def _compare(self, comparator: int) -> None:
        """Interrupt if the comparator is due, and come back when it next may be."""
        due, conf = self._due[comparator], self.registers[self._TARGET_CONF[comparator]]
        if due is None or not self.registers[self._CONF] & self._TARGET_WORK_EN[comparator]:
            return
        now = self._count(conf >> self._UNIT_SEL_SHIFT)
        if now >= due:
            due += conf & self._PERIOD
            self._due[comparator] = due if conf & self._PERIOD_MODE else None
            self._raise(1 << comparator)
        self._alarms[comparator].schedule(ceil(max(due - now, 1) * self._COUNT_NS))

    def _signal(self) -> None:
        events = self._enabled_events()
        for comparator in range(len(self._alarms)):
            self._matrix.signal(self._source + comparator, events >> comparator & 1)


class TimerGroup(InterruptingBlock):
    """Calibration of the slow clock, and the watchdog's first stage, whose handler restarts."""

    INT_ENA, INT_RAW, INT_ST, INT_CLR = 0x70, 0x74, 0x78, 0x7C
    _WDTCONFIG0, _WDTCONFIG1, _WDTCONFIG2, _WDTFEED = 0x48, 0x4C, 0x50, 0x60
    _WDT_EN, _WDT_USE_XTAL = 1 << 31, 1 << 21  # in WDTCONFIG0
    _PRESCALE_SHIFT = 16  # in WDTCONFIG1
    _WDT_INT = 2
    _RTCCALICFG, _RTCCALICFG1 = 0x68, 0x6C
    _CLK_SEL_SHIFT, _CLK_SEL, _RDY, _MAX_SHIFT, _MAX = 13, 3, 1 << 15, 16, 0x7FFF  # in RTCCALICFG
    _VALUE_SHIFT, _VALUE = 7, 0x1FFFFFF  # in RTCCALICFG1
    _SLOW_CLOCKS_HZ = (RC_SLOW_HZ, 17_500_000 // 256, 32_768, 1)
    AT_RESET: ClassVar = {_RTCCALICFG: 0x13000}

    def __init__(self, clock: Any, matrix: InterruptMatrix, source: int) -> None:
        super().__init__(matrix, source)
        self._alarm = clock.create_alarm(lambda: self._raise(self._WDT_INT))

    def reset(self) -> None:
        super().reset()
        self._alarm.cancel()

    def load(self, offset: int) -> int:
        calibration = self.registers[self._RTCCALICFG]
        if offset == self._RTCCALICFG:
            return calibration | self._RDY
        if offset == self._RTCCALICFG1:  # the crystal's cycles in so many of the slow clock's
            slow_hz = self._SLOW_CLOCKS_HZ[calibration >> self._CLK_SEL_SHIFT & self._CLK_SEL]
            cycles = (calibration >> self._MAX_SHIFT & self._MAX) * XTAL_HZ // slow_hz
            return (cycles & self._VALUE) << self._VALUE_SHIFT
        return super().load(offset)

    def store(self, offset: int, value: int) -> None:
        super().store(offset, value)
        if offset in (self._WDTCONFIG0, self._WDTFEED):
            self._restart_watchdog()

    def _restart_watchdog(self) -> None:
        registers = self.registers
        self._alarm.cancel()
        if registers[self._WDTCONFIG0] & self._WDT_EN:
            hz = XTAL_HZ if registers[self._WDTCONFIG0] & self._WDT_USE_XTAL else APB_HZ
            prescale = registers[self._WDTCONFIG1] >> self._PRESCALE_SHIFT
            self._alarm.schedule(registers[self._WDTCONFIG2] * prescale * 1e9 / hz)
