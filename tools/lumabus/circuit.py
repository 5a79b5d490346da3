"""The chip models that a board file lists, for the simulator and the emulators alike."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lumabus.models import LP3933Model, LP8545Model, LV5239Bus


@dataclass
class Models:
    buses: list[LV5239Bus] = field(default_factory=list)  # in the order of the board file
    lp3933: LP3933Model | None = None
    lp8545: LP8545Model | None = None

    def power_cycle(self) -> None:
        lv5239s = [chip for bus in self.buses for chip in bus.chips.values()]
        for chip in (*lv5239s, self.lp3933, self.lp8545):
            if chip:
                chip.power_cycle()


def build_models(config: Mapping[str, Any], clock: Callable[[], int]) -> Models:
    """Return fresh models, not yet wired to anything. `clock` gives nanoseconds."""
    models = Models()
    for bus in config["lv5239"]:
        three_wire, by_spi = bus["sden"] is not None, bus["framer"] == "spi"
        models.buses.append(
            LV5239Bus(bus["addresses"], three_wire=three_wire, hold_from_rise=by_spi)
        )
    if chip := config["lp3933"]:
        models.lp3933 = LP3933Model(clock, bits=chip["bits"])
    if chip := config["lp8545"]:
        models.lp8545 = LP8545Model(
            clock, enabled=chip["en"] is None, r_iset_kohm=chip.get("r_iset_kohm")
        )
    return models
