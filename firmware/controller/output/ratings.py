"""What an LV5239 draws, and what it may dissipate. See docs/protection.md.

Only start-up and a change of current need this, so it is imported inside functions and not kept.
"""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_ON_OHMS = const(20)  # of an open drain, at most; 10 is typical


def allowed_watts(ambient_c: float) -> float:
    """Inferred: the straight line from 1.25 W at 25 C to 0.48 W at 85 C."""
    return min(1.25, 1.25 - (ambient_c - 25) * 0.77 / 60)


def parts(circuit: "dict[str, Any]", percents: "Sequence[float]") -> "list[Any]":
    """A chip in the two parts that OUTSCT tells apart, at these currents of its three groups.

    For each part: its pixels, the mA of a lit output in each group, and the volts across it.
    """
    from lv5239.chip import full_ma

    drain_ma, most_ma = circuit["open_drain_ma"], full_ma(circuit["rt_kohm"])
    drain = [drain_ma] * 3, drain_ma * _ON_OHMS / 1000
    regulated = [most_ma * percent / 100 for percent in percents], circuit["v_out"]
    return [
        (6,) + (drain if circuit["outsct"] == "high" else regulated),
        (2,) + (regulated if circuit["outsct"] == "low" else drain),
    ]


def full_white(circuit: "dict[str, Any]", percents: "Sequence[float]") -> "tuple[float, float]":
    """The mA and the watts of a chip with every output lit."""
    ma = watts = 0.0
    for pixels, group_ma, volts in parts(circuit, percents):
        ma += pixels * sum(group_ma)
        watts += pixels * sum(group_ma) * volts / 1000
    return ma, watts
