"""The chips that a board file lists, wired to the pins and buses that it names."""

from collections.abc import Callable

from lumabus.boardfile import Config
from lumabus.fakes import I2C, SPI, Clock, Pin
from lumabus.models import LP3933Model, LP8545Model, LV5239Bus
from lumabus.sim.trace import Trace, TracedI2C, TracedSPI


class Circuit:
    """It outlives the firmware, as a circuit board outlives a reset."""

    def __init__(self, config: Config, clock: Clock, trace: Trace | None) -> None:
        self._trace = trace
        self.pins: dict[int, Pin] = {}
        self.buses: dict[int, LV5239Bus] = {}  # by SCLK pin
        self.lp3933: LP3933Model | None = None
        self.lp8545: LP8545Model | None = None
        self.spi, self.i2c = SPI(), I2C()

        for index, wiring in enumerate(config["lv5239"]):
            bus = LV5239Bus(wiring["addresses"], three_wire=wiring["sden"] is not None)
            self.buses[wiring["sclk"]] = bus
            for name in ("sclk", "sdata", "sden", "reset"):
                self._connect(wiring[name], f"lv5239_{index}_{name}", getattr(bus, name))
        if wiring := config["lp3933"]:
            lp3933 = self.lp3933 = LP3933Model(clock, bits=wiring["bits"])
            self.spi = TracedSPI(lp3933, trace) if trace else SPI(lp3933)
            self._connect(wiring["ss"], "lp3933_ss", lp3933.ss, level=1)
            self._connect(wiring["nrst"], "lp3933_nrst", lp3933.nrst, level=1)
        if wiring := config["lp8545"]:
            lp8545 = self.lp8545 = LP8545Model(clock, enabled=wiring["en"] is None)
            self.i2c = TracedI2C(lp8545, trace) if trace else I2C(lp8545)
            self._connect(wiring["en"], "lp8545_en", lp8545.en)
            if wiring["fault"] is not None:
                self.pins[wiring["fault"]] = Pin(source=lambda: lp8545.fault_pin)

    def power_cycle(self) -> None:
        lv5239s = [chip for bus in self.buses.values() for chip in bus.chips.values()]
        for chip in (*lv5239s, self.lp3933, self.lp8545):
            if chip:
                chip.power_cycle()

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
