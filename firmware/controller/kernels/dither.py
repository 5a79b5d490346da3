"""The dither's smaller loops. `fine` describes the tables."""

from controller import const
from controller.kernels.pointers import ptr8, ptr16

_CHANNELS = const(24)
_RECORD = const(32)
_PWM = const(2)  # the byte of a record that has the code of the PWM period
_PWM_SHIFT = const(5)
_LEVELS = const(5)  # where in `table` they begin
_WHOLE = const(256)
_DUTY = const(0xFF00)  # of a fine level


def make_fine_levels(table: ptr16, curve: ptr16, brightness: int) -> int:
    """Like `make_levels`, in 256ths. A last entry gives 255 a neighbour above it."""
    for value in range(257):
        table[_LEVELS + value] = curve[value if value < 256 else 255] * brightness // 1000
    return 0


def cut_fractions(fine: ptr16, scales: ptr16, share: int, chips: int) -> int:
    """Round down the levels of each chip that the limiter dims."""
    for chip in range(chips):
        if scales[chip] * share >> 8 < _WHOLE:
            for output in range(_CHANNELS * chip, _CHANNELS * chip + _CHANNELS):
                fine[output] = fine[output] & _DUTY
    return 0


def slowest_pwm(records: ptr8, chips: int, slowest: int) -> int:
    """The highest code of a PWM period among a bus's chips, or `slowest` if that is higher."""
    for chip in range(chips):
        code = records[_RECORD * chip + _PWM] >> _PWM_SHIFT
        if code > slowest:
            slowest = code
    return slowest
