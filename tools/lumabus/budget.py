"""What a board file's LV5239 chips ask for at full white, beside what the limiter allows."""

from dataclasses import dataclass

from lumabus.boardfile import Config
from lumabus.paths import expose_firmware
from lv5239.chip import PERCENTS, full_ma


@dataclass(frozen=True)
class BusBudget:
    chips: int
    watts: float  # of one chip
    allowed_watts: float
    supply_ma: float


def budget(config: Config) -> list[BusBudget]:
    expose_firmware()
    from controller.output.limits import allowed_watts, parts

    buses = []
    for bus in config["lv5239"]:
        wanted = (bus["red_percent"], bus["green_percent"], bus["blue_percent"])
        percents = sum(min(PERCENTS, key=lambda step: abs(step - percent)) for percent in wanted)
        pixel_ma = full_ma(bus["rt_kohm"]) * percents / 100
        watts = ma = 0.0
        for pixels, (drain_ma, volts) in zip((6, 2), parts(bus), strict=True):
            part_ma = pixels * (3 * drain_ma or pixel_ma)
            ma += part_ma
            watts += part_ma * volts / 1000
        chips = len(bus["addresses"])
        buses.append(
            BusBudget(chips, watts, allowed_watts(config["light"]["ambient_c"]), chips * ma)
        )
    return buses
