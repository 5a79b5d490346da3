"""Keeps the LP8545 running while light is asked of it, and watches its faults."""

from controller import const
from controller.chips.keeper import Keeper
from controller.platform.memory import unload
from lp8545 import LP8545, fault_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_BL_CTL = const(0x01)
_STANDBY = const(0x04)  # brightness from the register, backlight off
_DIRECT = const(0x04)
_OVER_CURRENT = const(0x04)
# How long an over-current is left alone.
_HURRIED_REST_MS = const(200)
_FIRST_REST_MS = const(1000)
_LONGEST_REST_MS = const(64000)


class Chip(Keeper):
    NAME = "lp8545"
    CHECK_MS = 400
    LEVELS = (_BRIGHTNESS, _CONTROL, _DIRECT)

    def __init__(self, config: dict, runtime: "Any", report: "Any") -> None:
        super().__init__(config, runtime, report)
        if not self.driver.limit:  # which goes on using them
            # These have served the board file. A command that needs one imports it again.
            unload("lp8545.eeprom", "lp8545.current", "lp8545.pwm")

    def _connect(self, config: dict) -> LP8545:
        self._reported = 0  # the fault bits that have had their event
        self._rest_ms = self._rested_from = 0
        runtime, en, fault = self._runtime, config["en"], config["fault"]
        return LP8545(
            runtime.i2c(config["i2c"], config["sclk"], config["sda"]),
            None if en is None else runtime.output(en, 0),
            None if fault is None else runtime.input(fault),
            config["r_iset_kohm"],
            sleep_ms=self.pause,
        )

    def _tend(self) -> None:
        driver = self.driver
        was_running = driver.running and self.present
        try:
            if not driver.lit:
                self._tend_dark()
            elif driver.start():
                if was_running:
                    self._report("lp8545 was reset")
            elif self.changed:
                driver.sync()
            else:
                driver.configure()  # the EEPROM is reloaded whenever a PWM input starts the chip
        except ValueError as error:  # light that would exceed a rating
            self._report("lp8545 stays off: %s" % error)
            driver.off()
        self.changed = False
        if driver.powered:
            self.found(True)
            self._watch_faults()

    def _tend_dark(self) -> None:
        driver = self.driver
        if self.changed:
            driver.off()
        elif self.present is None or self._is_unsettled():
            driver.start()
            driver.rest()

    def _is_unsettled(self) -> bool:
        """Out of reset it would obey the PWM pin. With EN low, it is sought only until an `off`."""
        driver = self.driver
        return driver.read(_CONTROL) != _STANDBY if driver.powered else not driver.turned_off

    def _watch_faults(self) -> None:
        driver = self.driver
        # Reading the faults restarts the boost, so each over-current in a row earns a longer rest.
        if self.since(self._rested_from) >= self._rest_ms:
            tripped = driver.check_faults() & _OVER_CURRENT
            self._rested_from = self.now()
            longer = max(_FIRST_REST_MS, min(2 * self._rest_ms, _LONGEST_REST_MS))
            self._rest_ms = longer if tripped else 0
        bits = driver.fault_bits & ~self._reported
        if bits:
            self._reported |= bits
            self._report("lp8545 fault " + " ".join(fault_names(bits)))

    def hurry(self) -> None:
        """Somebody wants light now: cut short the rest after an over-current."""
        if self._rest_ms:
            self._rest_ms = _HURRIED_REST_MS
            self._due = 0

    def clear_faults(self) -> None:
        self.driver.clear_faults()
        self._reported = self._rest_ms = 0

    def _fitted(self, levels: list) -> list:
        brightness, control, direct = levels
        if control == _STANDBY | _BL_CTL and not (brightness or direct or self.driver.lit):
            control = _STANDBY  # a dark scene is no request for light
        self.hurry()
        return [brightness, control, direct]

    def off(self) -> None:
        self.restore([0, self.driver.wanted[_CONTROL] & ~_BL_CTL, 0])  # the source stays
