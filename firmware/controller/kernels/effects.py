"""The effects. Each function here is one, under its own name.

It returns the 0xRRGGBB of the pixel at `position` among `count`, as if the user's colour were
white; that colour then tints it. `phase` gains 1024 in each period, and wraps after 256 periods.
Levels are squared, which looks even to the eye.
"""

from controller import const

_WHITE = const(0xFFFFFF)
_GREY = const(0x010101)


def blink(position: int, count: int, phase: int) -> int:
    return 0 if phase & 512 else _WHITE


def breathe(position: int, count: int, phase: int) -> int:
    level = phase >> 1 & 511
    if level > 255:
        level = 511 - level
    return (level * (level + 1) >> 8) * _GREY


def chase(position: int, count: int, phase: int) -> int:
    return _WHITE if position % 3 == (phase & 1023) * 3 >> 10 else 0


def comet(position: int, count: int, phase: int) -> int:
    behind = (((phase & 1023) * count >> 2) - position * 256) % (count * 256)
    level = 255 - behind // ((count >> 2) + 1)
    return (level * (level + 1) >> 8) * _GREY if level > 0 else 0


def rainbow(position: int, count: int, phase: int) -> int:
    hue = (position * 768 // count + ((phase & 1023) * 3 >> 2)) % 768
    rise = hue & 255
    if hue < 256:
        return 255 - rise << 16 | rise << 8
    if hue < 512:
        return 255 - rise << 8 | rise
    return rise << 16 | 255 - rise


def sparkle(position: int, count: int, phase: int) -> int:
    # Each pixel has its own beat, eight to a period, and flashes on one beat in four.
    phase += position * position * 37 & 1023
    dice = (position * 97 + (phase >> 7 & 2047) * 61) * 1237 & 0x3FFF
    level = 255 - (phase & 127) * 2
    return 0 if dice * dice >> 9 & 3 else (level * (level + 1) >> 8) * _GREY
