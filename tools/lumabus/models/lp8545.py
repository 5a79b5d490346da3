"""An LP8545, as seen from its I2C port and its EN, PWM and FAULT pins."""

import errno
from collections.abc import Callable

from . import lp8545_faults as faults
from . import lp8545_registers as reg
from .lp8545_eeprom import FACTORY_NVM, Eeprom
from .violations import DatasheetViolation

_MS = 1_000_000
_STARTUP_NS = 2 * _MS
_BOOST_STARTUP_NS = 4 * _MS
_OVER_CURRENT_NS = _PWM_TURN_OFF_NS = 50 * _MS
_DARK = (0.0, 0.0, 0, 0)


class LP8545Model:
    """The chip, with its PWM pin low, and EN high unless `enabled` is false.

    `clock` gives nanoseconds. On an `external_fet` board the boost cannot rise until EN_EXT_FET is
    set. With `programming_sticks=False` programming seems to work, but the old bytes stay.
    The LEDs hang on the boost converter, so they are dark without it. Given
    `r_iset_kohm`, it objects to a write that lights them at more than 50 mA.

    A0h-A7h read 0 after a reset, and are loaded as the 2 ms start-up ends. Those are the harshest
    readings: code that works with them works with the others.
    """

    ADDRESS = 0x2C

    _on_since: int | None  # None in reset and standby
    _running: bool  # the start-up is over
    _starved_since: int | None  # since when the boost has failed to rise
    _slope: tuple[float, float, int, int]  # from and to which level, from and to which time

    def __init__(
        self,
        clock: Callable[[], float],
        *,
        nvm: bytes = FACTORY_NVM,
        enabled: bool = True,
        external_fet: bool = False,
        programming_sticks: bool = True,
        r_iset_kohm: float | None = None,
    ) -> None:
        self._clock = clock
        self._enabled = enabled
        self._registers = bytearray(256)
        settings = memoryview(self._registers)[reg.SETTINGS.start : reg.SETTINGS.stop]
        self._eeprom = Eeprom(settings, nvm, sticks=programming_sticks)
        self._lasting: set[str] = set()
        self._pwm = 0.0
        self._pwm_active_until = self._now = round(clock())
        self.external_fet = external_fet
        self.r_iset_kohm = r_iset_kohm
        self.connected = True
        self.temperature_raw = 0  # 11 bits, on a scale that the datasheet does not give
        self.startups = 0
        self.boost_restarts = 0  # by reading 02h after an over-current
        self._reset()

    @property
    def registers(self) -> bytearray:
        """All 256 addresses, without the side effects of a read."""
        self._advance()
        return self._registers

    @property
    def nvm(self) -> bytearray:
        self._advance()
        return self._eeprom.nvm

    @property
    def programmings(self) -> int:
        return self._eeprom.programmings

    @property
    def current_ma(self) -> float | None:
        """Of each output while it is on. None if the resistor is in use and was not given."""
        return reg.current_ma(self.registers, self.r_iset_kohm)

    @property
    def fault_pin(self) -> int:
        """The level on FAULT, given a pull-up: 0 while a fault is latched."""
        return int(not (self.connected and self.registers[reg.FAULT]))

    @property
    def mode(self) -> str:
        """One of reset, standby, startup, boost_startup and normal."""
        self._advance()
        if not self._enabled:
            return "reset"
        if self._on_since is None:
            return "standby"
        if not self._running:
            return "startup"
        rising = self._field("EN_BOOST") and self._now < self._boosted_at
        return "boost_startup" if rising else "normal"

    def light(self) -> list[float]:
        """The duty of OUT1 to OUT6 now, from 0 to 1. Slopes are drawn straight."""
        if self.mode != "normal" or not self._field("EN_BOOST") or self._boost_is_down():
            return [0.0] * 6
        level, forced = self._level(self._now), self._registers[reg.DIRECT]
        return [1.0 if forced >> output & 1 else level for output in range(6)]

    def power_cycle(self) -> None:
        self._advance()
        self._reset()

    def en(self, level: object) -> None:
        if bool(level) != self._enabled:
            self._advance()
            self._eeprom.refuse_if_busy("EN fell")
            self._enabled = bool(level)
            self._reset()

    def pwm(self, duty: float) -> None:
        """Drive the PWM pin at a duty from 0 to 1."""
        if not 0 <= duty <= 1:
            raise ValueError(f"duty is {duty}; it must be from 0 to 1")
        self._advance()
        if self._pwm:
            self._pwm_active_until = self._now + _PWM_TURN_OFF_NS
        self._pwm = duty
        self._react()

    def inject(self, fault_name: str, lasting: bool = False) -> None:
        """Cause open, short, 1_channel, 2_channels, bl_fault, ocp, tsd or uvlo.

        A lasting fault comes back after it is cleared, until `heal`. A thermal shutdown ends in a
        new start-up, which reloads A0h-A7h. An under-voltage spoils any programming under way.
        """
        faults.check_name(fault_name)
        self._advance()
        if lasting:
            self._lasting.add(fault_name)
        if self._enabled and (not self._running or faults.is_detected(self._registers, fault_name)):
            faults.latch(self._registers, fault_name)
        if fault_name == "uvlo":
            self._eeprom.spoil()
        if fault_name == "tsd" and self._on_since is not None:
            self._start_up()
        self._react()

    def heal(self) -> None:
        """Remove the cause of every lasting fault. What is latched stays until it is read."""
        self._advance()
        if "tsd" in self._lasting and self._on_since is not None:
            self._on_since = self._now
        self._lasting.clear()
        self._react()

    def write(self, data: bytes | bytearray | memoryview) -> None:
        """One I2C write: a register address, then any data. Empty, it only probes."""
        self._acknowledge()
        if not data:
            return
        reg.check_exists(data[0])
        self._pointer = data[0]
        for value in data[1:]:
            self._write(self._pointer, value)
            self._pointer += 1

    def read(self, count: int) -> bytes:
        """One I2C read, from the register last addressed."""
        self._acknowledge()
        data = bytes(self._read(self._pointer + offset) for offset in range(count))
        self._pointer += max(count - 1, 0)  # the last byte gets no ACK, so no increment
        return data

    def _acknowledge(self) -> None:
        if not (self.connected and self._enabled):
            raise OSError(errno.EIO, "no acknowledge from the LP8545")
        self._advance()

    def _write(self, register: int, value: int) -> None:
        reg.check_write(register, value)
        if register == reg.EEPROM_CONTROL:
            turned_on = self._running and self._registers[reg.CONTROL] == 0x05
            self._eeprom.control(value, self._now, turned_on=turned_on, sagging=self._is_sagging())
            return
        if register in reg.SETTINGS or (register == reg.CONTROL and value != 0x05):
            self._eeprom.refuse_if_open(f"{register:02X}h was written")
        if self._running:
            reg.check_change(self._registers, register, value, self.r_iset_kohm)
        self._registers[register] = value
        self._react()

    def _read(self, register: int) -> int:
        reg.check_exists(register)
        if register == reg.TEMP_MSB:
            latched = (self.temperature_raw << 5).to_bytes(2)
            self._registers[reg.TEMP_MSB : reg.TEMP_LSB + 1] = latched
            self._temperature_latched = True
        elif register == reg.TEMP_LSB:
            if not self._temperature_latched:
                raise DatasheetViolation("LP8545: read the temperature's MSB (05h) before its LSB")
            self._temperature_latched = False
        value = self._registers[register]
        if register == reg.FAULT:
            if faults.is_latched(self._registers, "ocp") and self._running:
                self.boost_restarts += 1
                self._boosted_at = self._now + _BOOST_STARTUP_NS
                self._starved_since = None
            self._registers[reg.FAULT] = 0
            self._react()
        return value

    def _field(self, name: str) -> int:
        return reg.field(self._registers, name)

    def _reset(self) -> None:
        self._registers[:] = bytes(256)
        self._registers[reg.ID] = 0xFC
        self._eeprom.reset()
        self._pointer = self._boosted_at = 0
        self._temperature_latched = self._running = False
        self._on_since = self._starved_since = None
        self._slope = _DARK
        self._react()

    def _start_up(self) -> None:
        self.startups += 1
        self._on_since = self._now
        self._running = False

    def _advance(self) -> None:
        """Catch up with the clock, in the order in which things happened."""
        now = round(self._clock())
        if self._on_since is not None and not self._running and "tsd" not in self._lasting:
            loaded_at = self._on_since + _STARTUP_NS
            if now >= loaded_at:
                self._now, self._running = loaded_at, True
                self._eeprom.load()
                self._boosted_at = loaded_at + _BOOST_STARTUP_NS
                self._slope = _DARK
                self._starved_since = self._on_since
                self._react()
        self._now = now
        if self._starved_since is not None and now - self._starved_since > _OVER_CURRENT_NS:
            faults.latch(self._registers, "ocp")
        self._eeprom.advance(now)
        self._react()
        self._registers[reg.EEPROM_CONTROL] = self._eeprom.status(running=self._running)

    def _react(self) -> None:
        """Follow the registers and pins as they stand."""
        if self._field("BRT_MODE") == reg.FROM_REGISTER:
            wanted, target = bool(self._field("BL_CTL")), self._registers[reg.BRIGHTNESS] / 255
        else:
            wanted, target = self._pwm > 0 or self._now < self._pwm_active_until, self._pwm
        if not (wanted and self._enabled):
            self._on_since, self._running = None, False
        elif self._on_since is None:
            self._start_up()

        if not (self._running and self._field("EN_BOOST") and self._boost_is_starved()):
            self._starved_since = None
        elif self._starved_since is None:
            self._starved_since = self._now

        for name in self._lasting - {"ocp"}:
            watching = self._running or (name == "tsd" and self._on_since is not None)
            if watching and faults.is_detected(self._registers, name):
                faults.latch(self._registers, name)

        if target != self._slope[1]:
            direct = self._field("BRT_MODE") == reg.DIRECT_PWM
            slope_ns = 0 if direct else reg.SLOPES_MS[self._field("SLOPE")] * _MS
            start = max(self._now, self._boosted_at)
            self._slope = (self._level(self._now), target, start, start + slope_ns)

    def _boost_is_starved(self) -> bool:
        return "ocp" in self._lasting or (self.external_fet and not self._field("EN_EXT_FET"))

    def _boost_is_down(self) -> bool:
        tripped = faults.is_latched(self._registers, "ocp")
        return tripped or self._is_sagging() or self._boost_is_starved()

    def _is_sagging(self) -> bool:
        return "uvlo" in self._lasting and faults.is_detected(self._registers, "uvlo")

    def _level(self, now: int) -> float:
        first, last, start, end = self._slope
        if now >= end:
            return last
        return first if now <= start else first + (last - first) * (now - start) / (end - start)
