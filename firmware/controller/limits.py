"""The heat and supply budgets that a board file implies. docs/protection.md explains them."""

from array import array
from math import ceil

from lv5239.chip import PERCENTS, full_ma

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_REGULATED_PIXELS = {"low": 8, "mid": 6, "high": 0}
_DRAIN_OHMS = 10


def allowed_watts(ambient_c: float) -> float:
    """Inferred: the straight line from 1.25 W at 25 C to 0.48 W at 85 C."""
    return min(1.25, 1.25 - (ambient_c - 25) * 0.77 / 60)


def weights(bus: "dict[str, Any]", ambient_c: float) -> "array[int]":
    """A bus in whole numbers, rounded to the safe side, for `kernels.duties.weigh`.

    0-7 are a channel's supply in 0.1 mA for each current code, and 8 an open drain's; 9-17 are the
    same for heat, in 0.1 mW; 18 is a chip's budget times 255, and 19 its regulated pixels.
    """
    currents = [full_ma(bus["rt_kohm"]) * percent / 100 for percent in PERCENTS]
    drain = bus["open_drain_ma"]
    heats = [ma * bus["v_out"] for ma in currents] + [drain * drain * _DRAIN_OHMS / 1000]
    table = [ceil(10 * value) for value in currents + [drain] + heats]
    budget = int(allowed_watts(ambient_c) * 10000) * 255
    return array("I", table + [budget, _REGULATED_PIXELS[bus["outsct"]]])


def budget(config: "dict[str, Any]") -> "dict[str, Any]":
    """What full white asks for, beside what is allowed.

    `buses` has `chips`, `watts` (of one chip) and `supply_ma` for each bus. `allowed_watts` is for
    one chip, and `supply_ma` and `allowed_ma` (0 for no limit) for the board.
    """
    light, buses = config["light"], []
    for bus in config["lv5239"]:
        table = weights(bus, light["ambient_c"])
        percents = (bus["red_percent"], bus["green_percent"], bus["blue_percent"])
        codes = [min(range(8), key=lambda code: abs(PERCENTS[code] - p)) for p in percents]
        codes = codes * table[19] + [8] * (24 - 3 * table[19])
        chips = len(bus["addresses"])
        watts = sum(table[code + 9] for code in codes) / 10000
        buses.append(
            {"chips": chips, "watts": watts, "supply_ma": chips * sum(table[c] for c in codes) / 10}
        )
    return {
        "buses": buses,
        "allowed_watts": allowed_watts(light["ambient_c"]),
        "supply_ma": sum(bus["supply_ma"] for bus in buses),
        "allowed_ma": light["supply_ma"],
    }
