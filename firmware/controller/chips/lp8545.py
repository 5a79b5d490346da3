"""The `lp8545` command, and the watch that is kept on its faults."""

from controller.chips.common import ConsoleChip
from controller.errors import Refused
from lp8545 import LP8545, fault_names
from regfield import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CONTROL = const(0x01)
_OVER_CURRENT = const(0x04)
_CHOSEN = const(8)  # from one of A0h-A7h to the mask of its chosen bits, in the driver's `wanted`
_FIRST_REST_MS = const(1000)
_LONGEST_REST_MS = const(64000)


class Chip(ConsoleChip):
    NAME = "lp8545"
    CHECK_MS = 400
    VERBS = "faults [clear];identity;temperature_raw;eeprom load|program confirm"
    LEVELS = b"\x00\x01\x04"
    DARK = b"\x00\x06\x00"  # the source stays

    def _connect(self, config: dict) -> LP8545:
        self._reported = 0  # the fault bits that have had their event
        self._rest = self._tripped = 0  # for how many ms an over-current is left alone, from when
        runtime, en, fault = self._runtime, config["en"], config["fault"]
        return LP8545(
            runtime.i2c(config["i2c"], config["sclk"], config["sda"]),
            None if en is None else runtime.output(en, 0),
            None if fault is None else runtime.input(fault),
            config["r_iset_kohm"],
            sleep_ms=self._sleep_ms,
        )

    def _tend(self, needed: bool) -> None:
        driver = self.driver
        enabled = driver.wanted[_CONTROL] & 1
        if not (self.present and driver.running and driver.read(_CONTROL) & 1):
            if self._changed and not (needed or enabled):
                driver.running = self._changed = False
                driver.off()  # EN darkens even a chip whose bus is broken
            elif needed or enabled or not self.present:
                self._job = self._starting()
            return
        if not self._changed:
            driver.configure()  # the EEPROM is reloaded whenever a PWM input starts the chip
        elif enabled or needed:  # a command is about to use the chip, so it stays up, dark
            driver.sync()
        else:
            driver.off()
        self._changed = False
        # Reading the faults restarts the boost, so each over-current in a row earns a longer rest.
        if self._since(self._tripped) >= self._rest:
            self._tripped = self._since(0)
            self._rest = min(2 * self._rest or _FIRST_REST_MS, _LONGEST_REST_MS)
            if not driver.check_faults() & _OVER_CURRENT:
                self._rest = 0
        bits = driver.fault_bits & ~self._reported
        if bits:
            self._reported |= bits
            self._report("lp8545 fault " + " ".join(fault_names(bits)))

    def _starting(self) -> "Any":
        if self.present and self.driver.running:
            self._report("lp8545 was reset")
        yield from self.driver.restarting()
        self.driver.sync()
        self._changed = False
        self._found(True)

    def _verb(self, words: list) -> "Any":
        driver, line = self.driver, " ".join(words)
        if line == "faults":
            return " ".join(fault_names(driver.fault_bits)) or "none"
        if line == "faults clear":
            driver.fault_bits = self._reported = 0
        elif line == "identity":
            return "%02x" % driver.identity
        elif line == "temperature_raw":
            return str(driver.temperature_raw)
        elif line in ("eeprom load", "eeprom program confirm"):
            answer: list = []
            self._wait = -1
            self._job = self._eeprom(words[1] == "load", answer)
            return answer
        else:
            return super()._verb(words)

    def _eeprom(self, load: bool, answer: list) -> "Any":
        from lp8545 import nvm

        try:
            written = yield from (nvm.loading if load else nvm.programming)(self.driver)
            answer.append("loaded" if load else "programmed" if written else "unchanged")
        except RuntimeError as error:
            answer.append(Refused("chip", "lp8545 %s" % error))

    def _register(self, address: int, value: "int | None" = None) -> "str | None":
        driver = self.driver
        setting = 0xA0 <= address <= 0xA7
        if value is None and (setting or 0 <= address <= 6 or address == 0x72):
            if address == 6:
                driver.read(5)  # the temperature's MSB latches its LSB
            return "%02x" % (driver.fault_bits if address == 2 else driver.read(address))
        high = 255 if setting else {0: 255, 1: 7, 4: 63}.get(address, -1)
        if value is None or not 0 <= value <= high:
            raise ValueError("read 00-06, 72 or A0-A7; write 00, A0-A7, 01 (0-7) or 04 (0-3F)")
        if address in (0xA3, 0xA4):
            from lp8545 import eeprom

            pair = {0xA3: driver.read(0xA3), 0xA4: driver.read(0xA4), address: value}
            eeprom.check_pwm(pair[0xA3] & 31, pair[0xA4] >> 6)
        driver.wanted[address] = value
        if setting:
            driver.wanted[address + _CHOSEN] = 0xFF
        elif address != _CONTROL:
            driver.wanted[_CONTROL] |= 1
        self._changed = True  # the next check turns the chip off, if that is what 01h now says
        return driver.sync()
