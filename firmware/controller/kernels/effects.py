"""The effects. Each public function here is one, under its own name.

It returns the 0xRRGGBB of the pixel at `position` among `count`. `phase` gains 1024 in each
period, and wraps after 256 periods. `color` is the one that the user gave.
"""


def _tint(color: int, red: int, green: int, blue: int) -> int:
    """Scale each part of a colour by 256ths."""
    return (
        (color >> 16) * red >> 8 << 16
        | (color >> 8 & 255) * green >> 8 << 8
        | (color & 255) * blue >> 8
    )


def _glow(color: int, level: int) -> int:
    """Dim a colour to `level` 256ths of the way up, as the eye sees it."""
    level = level * level >> 8
    return int(_tint(color, level, level, level))


def blink(position: int, count: int, phase: int, color: int) -> int:
    return 0 if phase & 512 else color


def breathe(position: int, count: int, phase: int, color: int) -> int:
    level = phase >> 1 & 511
    return int(_glow(color, level if level < 256 else 512 - level))


def chase(position: int, count: int, phase: int, color: int) -> int:
    return color if position % 3 == (phase & 1023) * 3 >> 10 else 0


def comet(position: int, count: int, phase: int, color: int) -> int:
    behind = ((phase & 1023) * count // 4 - position * 256) % (count * 256)
    level = 256 - behind // (count // 4 + 1)
    return int(_glow(color, level)) if level > 0 else 0


def rainbow(position: int, count: int, phase: int, color: int) -> int:
    hue = (position * 768 // count + (phase & 1023) * 3 // 4) % 768
    rise = hue & 255
    if hue < 256:
        return int(_tint(color, 256 - rise, rise, 0))
    if hue < 512:
        return int(_tint(color, 0, 256 - rise, rise))
    return int(_tint(color, rise, 0, 256 - rise))


def sparkle(position: int, count: int, phase: int, color: int) -> int:
    # Each pixel has its own beat, eight to a period, and flashes on one beat in four.
    phase += position * position * 37 & 1023
    dice = (position * 97 + (phase >> 7 & 2047) * 61) * 1237 & 0x3FFF
    if dice * dice >> 9 & 3:
        return 0
    return int(_glow(color, 256 - (phase & 127) * 2))
