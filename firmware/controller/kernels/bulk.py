"""The loops that touch every channel of every frame. Two files beside this one have faster twins.

`records` is `LV5239.records`. `wiring` says where a bus's channels begin in a picture, how many
chips it has, and which of a pixel's three outputs shows red, green and blue.
"""

from controller import const
from controller.kernels.pointers import ptr8, ptr16, ptr32

_RECORD = const(32)
_DUTIES = const(8)  # where in a record they begin; they run to its end
_IN_RECORD = const(_RECORD - 1)  # masks an index to its place in a record
_SEVENTH_PIXEL = const(_DUTIES + 3 * 6)

_FIRST_CHANNEL = const(0)  # the entries of `wiring`
_CHIPS = const(1)
_RED = const(2)
_GREEN = const(3)
_BLUE = const(4)

_WHOLE = const(256)
_HUNDREDTH = const(5243)  # a product with this, shifted right, is a quotient without a division
_HUNDREDTH_BITS = const(19)


def write_duties(records: ptr8, colors: ptr8, levels: ptr8, wiring: ptr16) -> int:
    """Give each output the level of its colour."""
    source = wiring[_FIRST_CHANNEL]
    for chip in range(wiring[_CHIPS]):
        at = _RECORD * chip + _DUTIES
        while at & _IN_RECORD:
            records[at + wiring[_RED]] = levels[colors[source]]
            records[at + wiring[_GREEN]] = levels[colors[source + 1]]
            records[at + wiring[_BLUE]] = levels[colors[source + 2]]
            source += 3
            at += 3
    return 0


def balance_duties(records: ptr8, percents: ptr8, chips: int) -> int:
    """Multiply each duty by its output's percentage, to the nearest step."""
    output = 0
    for chip in range(chips):
        at = _RECORD * chip + _DUTIES
        while at & _IN_RECORD:
            records[at] = (records[at] * percents[output] + 50) * _HUNDREDTH >> _HUNDREDTH_BITS
            output += 1
            at += 1
    return 0


def weigh(records: ptr8, weights: ptr16, loads: ptr32, chips: int) -> int:
    """Find the load of each part: a chip's first six pixels, then its last two.

    `weights` has three entries for each part, those of LEDR, LEDG and LEDB.
    """
    for part in range(2 * chips):
        record = _RECORD * (part >> 1)
        at = record + (_SEVENTH_PIXEL if part & 1 else _DUTIES)
        end = record + (_RECORD if part & 1 else _SEVENTH_PIXEL)
        ledr = ledg = ledb = 0
        while at < end:
            ledr += records[at]
            ledg += records[at + 1]
            ledb += records[at + 2]
            at += 3
        at = 3 * part
        loads[part] = ledr * weights[at] + ledg * weights[at + 1] + ledb * weights[at + 2]
    return 0


def scale_duties(records: ptr8, scales: ptr16, share: int, chips: int) -> int:
    """Multiply each chip's duties by its scale and by `share`, both in 256ths, rounding down."""
    for chip in range(chips):
        scale = scales[chip] * share >> 8
        if scale < _WHOLE:
            at = _RECORD * chip + _DUTIES
            while at & _IN_RECORD:
                records[at] = records[at] * scale >> 8
                at += 1
    return 0
