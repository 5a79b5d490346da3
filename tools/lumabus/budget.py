"""What a board file's LV5239 chips ask for at full white, beside what the limiter allows."""

from dataclasses import dataclass

from lumabus.boardfile import Config
from lumabus.paths import expose_firmware
from lv5239.chip import PERCENTS

_GROUPS = ("red_percent", "green_percent", "blue_percent")


@dataclass(frozen=True)
class BusBudget:
    chips: int
    watts: float  # of one chip
    allowed_watts: float
    supply_ma: float


def budget(config: Config) -> list[BusBudget]:
    """Each bus, by the firmware's own ratings."""
    expose_firmware()
    from controller.output import ratings

    allowed_watts = ratings.allowed_watts(config["light"]["ambient_c"])
    buses = []
    for bus in config["lv5239"]:
        percents = [min(PERCENTS, key=lambda step: abs(step - bus[group])) for group in _GROUPS]
        ma, watts = ratings.full_white(bus, percents)
        chips = len(bus["addresses"])
        buses.append(BusBudget(chips, watts, allowed_watts, chips * ma))
    return buses
