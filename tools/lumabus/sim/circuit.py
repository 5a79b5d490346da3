"""The chips that a board file lists, wired to the pins and buses that it names."""

import functools
from collections.abc import Callable

from lumabus.boardfile import Config
from lumabus.circuit import build_models
from lumabus.fakes import I2C, SPI, Clock, Pin
from lumabus.models import LV5239Bus
from lumabus.sim.trace import Trace, TracedI2C, TracedSPI


class Circuit:
    """It outlives the firmware, as a circuit board outlives a reset."""

    def __init__(self, config: Config, clock: Clock, trace: Trace | None) -> None:
        self._trace = trace
        self.pins: dict[int, Pin] = {}
        self.spi, self.i2c = SPI(), I2C()
        self._models = models = build_models(config, clock)
        self.buses: dict[int, LV5239Bus] = {}  # by SCLK pin
        self.lp3933, self.lp8545 = lp3933, lp8545 = models.lp3933, models.lp8545
        self._inputs = config["inputs"]
        self.switches = dict.fromkeys(self._inputs, False)

        for index, (wiring, bus) in enumerate(zip(config["lv5239"], models.buses, strict=True)):
            self.buses[wiring["sclk"]] = bus
            for name in ("sclk", "sdata", "sden", "reset"):
                self._connect(wiring[name], f"lv5239_{index}_{name}", getattr(bus, name))
        if lp3933:
            wiring = config["lp3933"]
            self.spi = TracedSPI(lp3933, trace) if trace else SPI(lp3933)
            self._connect(wiring["ss"], "lp3933_ss", lp3933.ss, level=1)
            self._connect(wiring["nrst"], "lp3933_nrst", lp3933.nrst, level=1)
        if lp8545:
            wiring = config["lp8545"]
            self.i2c = TracedI2C(lp8545, trace) if trace else I2C(lp8545)
            self._connect(wiring["en"], "lp8545_en", lp8545.en)
            if wiring["fault"] is not None:
                self.pins[wiring["fault"]] = Pin(source=lambda: lp8545.fault_pin)
        for name, wiring in self._inputs.items():
            self.pins[wiring["pin"]] = Pin(source=functools.partial(self._switch_level, name))

    def power_cycle(self) -> None:
        self._models.power_cycle()

    def _switch_level(self, name: str) -> int:
        """A switch that is on pulls its pin to ground, unless it is inverted."""
        return int(self.switches[name] == self._inputs[name]["invert"])

    def _connect(
        self, number: int | None, name: str, chip_input: Callable[[int], object], level: int = 0
    ) -> None:
        if number is None:
            return
        if not self._trace:
            self.pins[number] = Pin(chip_input, value=level)
            return
        record = self._trace.wire(name, level)

        def drive(level: int) -> None:
            record(level)
            chip_input(level)

        self.pins[number] = Pin(drive, value=level)
