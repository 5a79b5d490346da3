"""The `lp3933` command."""

from controller.chips.common import ConsoleChip
from controller.console.words import color, number
from lp3933 import LP3933

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Chip(ConsoleChip):
    NAME = "lp3933"
    CHECK_MS = 420
    VERBS = (
        "color 1|2 COLOR;"
        "blink 1|2 COLOR [PERIOD_MS [ON_MS [SLOPE_MS]]];"
        "breathe 1|2 COLOR [PERIOD_MS]"
    )
    LEVELS = LP3933.REGISTERS[1:]  # all but the boost voltage, which belongs to the board
    # No duty, no current, no switch on, and standby.
    DARK = b"\xff\xff\xff\xf0\xf0\xf0\xff\xff\xff\xf0\xf0\xf0\x00\x00\xff\xff\x00\x9f"

    def _connect(self, config: dict) -> LP3933:
        runtime, nrst = self._runtime, config["nrst"]
        return LP3933(
            runtime.spi(config["spi"], 1_000_000, config["sck"], config["si"], config["so"]),
            runtime.output(config["ss"], 1),
            None if nrst is None else runtime.output(nrst, 1),
            config["bits"],
            sleep_ms=self._sleep_ms,  # the chip takes writes while it starts, so nobody need wait
        )

    def _tend(self, needed: bool) -> None:
        driver = self.driver
        intact = driver.intact  # before the presence check, which writes
        present = driver.present
        if present and not (intact and self.present):
            driver.restore()
            if self.present:
                self._report("lp3933 was reset")
        elif self._changed:
            driver.sync()
        self._changed = False
        self._found(present)

    def _verb(self, words: list) -> "Any":
        if not 3 <= len(words) <= {"color": 3, "breathe": 4, "blink": 6}.get(words[0], 0):
            return super()._verb(words)
        values = [number(word, "time") for word in words[3:]]
        getattr(self.driver, words[0])(number(words[1], "group"), color(words[2]), *values)

    def _register(self, address: int, value: "int | None" = None) -> "str | None":
        if value is None:
            return "%02x" % self.driver.read(address)
        return self.driver.write(address, value)
