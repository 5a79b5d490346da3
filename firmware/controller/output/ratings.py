"""What an LV5239 draws, and what it may dissipate. See docs/protection.md."""

from lv5239.chip import full_ma

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# OUTSCT can make a chip's last two pixels open drain, so the limiter weighs it in two parts.
PART_PIXELS = (6, 2)
_OPEN_DRAIN_PARTS = {"low": (False, False), "mid": (False, True), "high": (True, True)}

_MOST_ON_OHMS = 20  # 10 is typical


def allowed_watts(ambient_c: float) -> float:
    """Inferred: the straight line from 1.25 W at 25 C to 0.48 W at 85 C."""
    return min(1.25, 1.25 - (ambient_c - 25) * 0.77 / 60)


def output_ma(bus: "dict[str, Any]", part: int, percent: float) -> float:
    """The current of a lit output, if its group is set to `percent`."""
    if _OPEN_DRAIN_PARTS[bus["outsct"]][part]:
        return float(bus["open_drain_ma"])
    return full_ma(bus["rt_kohm"]) * percent / 100


def output_volts(bus: "dict[str, Any]", part: int) -> float:
    """The voltage across a lit output."""
    if _OPEN_DRAIN_PARTS[bus["outsct"]][part]:
        return float(bus["open_drain_ma"] * _MOST_ON_OHMS / 1000)
    return float(bus["v_out"])
