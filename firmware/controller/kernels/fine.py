"""The loops of `bulk`, for levels that keep their fractions. `fine_thumb` has faster twins.

`fine` has a level for each output of a bus, in 256ths of a duty.
"""

from controller import const
from controller.kernels.pointers import ptr8, ptr16

_CHANNELS = const(24)
_RECORD = const(32)
_DUTIES = const(8)  # where in a record they begin; they run to its end
_IN_RECORD = const(_RECORD - 1)  # masks an index to its place in a record

_FIRST_CHANNEL = const(0)  # `table` is a bus's wiring, then the fine level of each colour
_CHIPS = const(1)
_RED = const(2)
_LEVELS = const(5)

_WHOLE = const(256)
_FRACTION = const(0xFF)  # of a fine level
_IN_PATTERN = const(15)  # masks a step to its place in the longest pattern
_HUNDREDTH = const(5243)  # in units of 2 ** -19
_GAIN_BITS = const(14)  # the most that a product with a fine level has room for


def write_fine(fine: ptr16, colors: ptr8, fractions: ptr8, table: ptr16) -> int:
    """Give each output the level of its colour, plus that fraction of the way to the next."""
    end = _CHANNELS * table[_CHIPS]
    for color in range(3):
        source = table[_FIRST_CHANNEL] + color
        output = table[_RED + color]
        while output < end:
            at = _LEVELS + colors[source]
            level = table[at]
            fine[output] = level + ((table[at + 1] - level) * fractions[source] >> 8)
            source += 3
            output += 3
    return 0


def balance_fine(fine: ptr16, percents: ptr8, chips: int) -> int:
    for output in range(_CHANNELS * chips):
        gain = percents[output] * _HUNDREDTH >> 19 - _GAIN_BITS
        fine[output] = fine[output] * gain >> _GAIN_BITS
    return 0


def scale_fine(fine: ptr16, scales: ptr16, share: int, chips: int) -> int:
    for chip in range(chips):
        scale = scales[chip] * share >> 8
        if scale < _WHOLE:
            for output in range(_CHANNELS * chip, _CHANNELS * chip + _CHANNELS):
                fine[output] = fine[output] * scale >> 8
    return 0


def round_fine(records: ptr8, fine: ptr16, pattern: ptr8, chips: int) -> int:
    """Write duties, each a level plus its entry of the pattern. Returns 0 if all levels are whole.

    Each output is one entry ahead of the one before, and each chip two.
    """
    output = seen = 0
    for chip in range(chips):
        at = _RECORD * chip + _DUTIES
        entry = chip + chip & _IN_PATTERN
        while at & _IN_RECORD:
            level = fine[output]
            records[at] = level + pattern[entry] >> 8
            seen |= level
            output += 1
            entry += 1
            at += 1
    return seen & _FRACTION
