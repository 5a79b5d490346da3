"""The built-in effects. Each function here is one, under its own name.

It gives the light at `position` among `count`, which the user's colour then tints: a level from
0 to 255, or `_COLOR` plus a 0xRRGGBB. `phase` gains 1024 in each period, and wraps after 256.
"""

from controller import const

_COLOR = const(0x1000000)
_FULL = const(255)
_PERIOD = const(1024)
_IN_PERIOD = const(_PERIOD - 1)
_THIRD = const(256)  # of the colour wheel
_WHEEL = const(3 * _THIRD)
_BEAT_BITS = const(7)  # a sparkle has eight beats to a period
_IN_BEAT = const((1 << _BEAT_BITS) - 1)
_BEATS = const(2047)
_DICE = const(0x3FFF)


def blink(position: int, count: int, phase: int) -> int:
    return _FULL if phase & _IN_PERIOD < _PERIOD // 2 else 0


def breathe(position: int, count: int, phase: int) -> int:
    level = (phase & _IN_PERIOD) >> 1
    return level if level <= _FULL else 2 * _FULL + 1 - level


def chase(position: int, count: int, phase: int) -> int:
    return _FULL if position % 3 == (phase & _IN_PERIOD) * 3 >> 10 else 0


def comet(position: int, count: int, phase: int) -> int:
    head = (phase & _IN_PERIOD) * count >> 2  # in 256ths of a position
    behind = head - position * 256
    if behind < 0:
        behind += count * 256
    tail = (count >> 2) + 1
    return _FULL - behind // tail if behind < _FULL * tail else 0


def rainbow(position: int, count: int, phase: int) -> int:
    hue = position * _WHEEL // count + ((phase & _IN_PERIOD) * 3 >> 2)
    if hue >= _WHEEL:
        hue -= _WHEEL
    rise = hue & _FULL
    fall = _FULL - rise
    if hue < _THIRD:
        return _COLOR | fall << 16 | rise << 8
    if hue < 2 * _THIRD:
        return _COLOR | fall << 8 | rise
    return _COLOR | rise << 16 | fall


def sparkle(position: int, count: int, phase: int) -> int:
    # Each position has its own beat, and flashes on one beat in four. The primes only scatter.
    phase += position * position * 37 & _IN_PERIOD
    dice = (position * 97 + (phase >> _BEAT_BITS & _BEATS) * 61) * 1237 & _DICE
    return 0 if (dice * dice >> 9) & 3 else _FULL - (phase & _IN_BEAT) * 2
