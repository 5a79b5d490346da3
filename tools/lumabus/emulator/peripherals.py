"""Stand-ins for the rp2040py blocks that are wrong, or too slow, where we lean on them."""

from collections.abc import Callable

from rp2040py.peripherals import i2c, timer, watchdog
from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.rp2040 import RP2040
from rp2040py.sio import GPIO_MASK, GPIO_OUT_CLR, GPIO_OUT_SET, GPIO_OUT_XOR, RPSIO


class Watchdog(BasePeripheral):
    """A watchdog that is off after the reset it causes, and keeps only the reason and scratch."""

    _NS_A_COUNT = 500  # erratum RP2040-E1: it counts down twice each microsecond

    def __init__(self, mcu: RP2040, reset_chip: Callable[[], None]) -> None:
        super().__init__(mcu, "WATCHDOG")
        self._reset_chip = reset_chip
        self._alarm = mcu.clock.create_alarm(self._bite)
        self._registers: dict[int, int] = {}
        self._cause = 0

    def reset(self) -> None:
        self._registers.clear()
        self._alarm.cancel()

    def read_uint32(self, offset: int) -> int:
        return self._registers.get(offset, 0)

    def write_uint32(self, offset: int, value: int) -> None:
        registers = self._registers
        was_enabled = registers.get(watchdog.CTRL, 0) & watchdog.ENABLE
        registers[offset] = value
        control = registers.get(watchdog.CTRL, 0)
        if control & watchdog.TRIGGER:
            self._cause = watchdog.FORCE
            self._alarm.schedule(0)
        elif not control & watchdog.ENABLE:
            self._alarm.cancel()
        elif offset == watchdog.LOAD or not was_enabled:
            self._cause = watchdog.TIMER
            count = registers.get(watchdog.LOAD, 0) & watchdog.LOAD_MASK
            self._alarm.schedule(count * self._NS_A_COUNT)

    def _bite(self) -> None:
        self._registers |= {watchdog.CTRL: 0, watchdog.REASON: self._cause}
        self._reset_chip()


class Timer(timer.RPTimer):
    """Alarms that ring on their microsecond; rp2040py rings them up to a microsecond early."""

    hurry_ns = 0  # added to each look at the time, which cuts a busy wait short

    def read_uint32(self, offset: int) -> int:
        if offset == timer.TIMERAWL:
            if self.hurry_ns:
                self.rp2040.clock.tick(self.hurry_ns)
            return int(self.clock.nanos - self._epoch_nanos) // 1000 & 0xFFFFFFFF
        if offset == timer.TIMERAWH:
            return int(self.clock.nanos - self._epoch_nanos) // 1000 >> 32
        return super().read_uint32(offset)

    def write_uint32(self, offset: int, value: int) -> None:
        super().write_uint32(offset, value)
        if offset in timer.ALARM_REGS:
            us, ns = divmod(int(self.clock.nanos - self._epoch_nanos), 1000)
            wait = ((value - us) & 0xFFFFFFFF) * 1000 - ns
            self.alarms[timer.ALARM_REGS.index(offset)].clock_alarm.schedule(max(wait, 0))


class I2c(i2c.RPI2C):
    """A NACK empties the FIFO. rp2040py does not say so, which turns the NACK into a timeout."""

    def _abort(self, reason: int) -> None:
        super()._abort(reason)
        self._set_interrupts(i2c.R_TX_EMPTY)


class Sio(RPSIO):
    """A short cut for the stores that bit-banging makes by the ten thousand."""

    def write_uint32(self, offset: int, value: int) -> None:
        if offset == GPIO_OUT_SET:
            changed = value & ~self.gpio_value & GPIO_MASK
        elif offset == GPIO_OUT_CLR:
            changed = value & self.gpio_value
        elif offset == GPIO_OUT_XOR:
            changed = value & GPIO_MASK
        else:
            super().write_uint32(offset, value)
            return
        self.gpio_value ^= changed
        while changed:
            lowest = changed & -changed
            self.rp2040.gpio[lowest.bit_length() - 1].check_for_updates()
            changed ^= lowest
