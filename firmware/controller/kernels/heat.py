"""The limiter's scales for heat. `output.scaler` explains the units."""

from controller import const
from controller.kernels.pointers import ptr16, ptr32

_CHIPS = const(0)  # the entries of `rules`
_SIX_VOLTS = const(1)  # across the outputs of a chip's first six pixels
_TWO_VOLTS = const(2)
_HEAT_BUDGET = const(3)
_MOST_LOAD = const(4)  # that budget as a load; 0 if the volts differ, so that there is none

_WHOLE = const(256)


def fit_heat(loads: ptr32, scales: ptr16, rules: ptr32) -> int:
    """Give each chip the scale that keeps it within its heat budget. Returns the load left."""
    six_volts = rules[_SIX_VOLTS]
    two_volts = rules[_TWO_VOLTS]
    budget = rules[_HEAT_BUDGET]
    most_load = rules[_MOST_LOAD]
    total = 0
    for chip in range(rules[_CHIPS]):
        six = loads[chip + chip]
        two = loads[chip + chip + 1]
        heat = (six + 15 >> 4) * six_volts + (two + 15 >> 4) * two_volts
        scales[chip] = scale = budget // (heat + 255 >> 8) if heat > budget else _WHOLE
        load = six + two
        if most_load:
            total += load if load < most_load else most_load
        else:
            total += (load + 255 >> 8) * scale
    return total
