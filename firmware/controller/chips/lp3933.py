"""Keeps the LP3933 running."""

from controller import const
from controller.chips.keeper import Keeper
from lp3933 import LP3933, OUTPUTS

_DUTY = const(0x0F)  # in an output's SLOPE/DUTY register
_WLED = const(0x09)
_CLED = const(0x0A)
_RGB_CONTROL = const(0x00)
_ENABLES = const(0x0B)
_NSTBY = const(0x40)
_EN_BOOST = const(0x20)


class Chip(Keeper):
    NAME = "lp3933"
    CHECK_MS = 420
    LEVELS = LP3933.REGISTERS[1:]  # all but the boost voltage, which belongs to the board

    def _connect(self, config: dict) -> LP3933:
        self._proven_enables = 0  # 0Bh, as it was when every register last read back right
        runtime, nrst = self._runtime, config["nrst"]
        return LP3933(
            runtime.spi(config["spi"], 1_000_000, config["sck"], config["si"], config["so"]),
            runtime.output(config["ss"], 1),
            None if nrst is None else runtime.output(nrst, 1),
            config["bits"],
            sleep_ms=self.pause,  # the chip takes writes while it starts, so nobody need wait
        )

    def _tend(self) -> None:
        # A reset clears 0Bh, so one read of it will do for as long as nothing writes it again.
        enables = self.driver.wanted[_ENABLES]
        steady = enables and enables == self._proven_enables and not self.changed
        if not (steady and self.driver.read(_ENABLES) == enables):
            self._proven_enables = 0
            self._examine()

    def _examine(self) -> None:
        driver = self.driver
        intact = driver.intact or driver.intact  # one wrong read may be noise
        if not driver.present:
            if self.changed and not driver.wanted[_ENABLES] & _NSTBY:
                driver.restore()  # it may hear, though it cannot be heard
                driver.pulse_nrst()  # and this darkens even a chip that cannot hear
                self.changed = False
            raise OSError
        if not (intact and self.present):
            driver.restore()
            if self.present:
                self._report("lp3933 was reset")
        elif self.changed:
            driver.sync()
        else:
            self._proven_enables = driver.wanted[_ENABLES]
        self.changed = False
        self.found(True)

    def _fitted(self, levels: list) -> list:
        # The board file may have moved the guessed bits since the scene was saved.
        return [value & self.driver.known_bits(at) for at, value in zip(self.LEVELS, levels)]

    def reset(self) -> None:
        """Pulse NRST, and start again from the board file's settings, but dark."""
        self.driver.reset()
        self.driver.preset(self._settings)
        self.off()

    def off(self) -> None:
        """No duty, no current, no switch on, and standby."""
        wanted = self.driver.wanted
        for _, slope_duty, _ in OUTPUTS.values():
            wanted[slope_duty] &= ~_DUTY
        wanted[_WLED] = wanted[_CLED] = wanted[_RGB_CONTROL] = 0
        wanted[_ENABLES] &= ~(_NSTBY | _EN_BOOST)
        self.changed = True
        self.check()
