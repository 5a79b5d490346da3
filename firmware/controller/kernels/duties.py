"""The table from colour to duty, and the limiter's scales. `bulk` describes `loads` and `plan`."""

from .pointers import ptr8, ptr16, ptr32


def make_levels(levels: ptr8, curve: ptr16, brightness: int) -> int:
    """Fill the table. `curve` is in 256ths of a duty, and `brightness` in thousandths."""
    for value in range(256):
        levels[value] = (curve[value] * brightness // 1000 + 128) >> 8
    return 0


def fit_heat(loads: ptr32, at: int, plan: ptr16, six: int, two: int, budget: int) -> int:
    """Scale each chip to its heat budget, and return the supply load that is left.

    `six` and `two` are the volts across the outputs of a chip's two parts, in 64ths.
    """
    total = 0
    end = loads[1] << 2
    while at < end:
        supply = loads[at + 5] + loads[at + 9]
        heat = (loads[at + 5] + 15 >> 4) * six + (loads[at + 9] + 15 >> 4) * two
        scale = 256
        if heat > budget:
            scale = budget // (heat + 255 >> 8)
            supply = (supply + 255 >> 8) * scale
        plan[6 + (at >> 3)] = scale
        total += supply
        at += 8
    return total


def fit_supply(plan: ptr16, chips: int, share: int, lowest: int) -> int:
    """Scale every chip by `share` 256ths more. Returns the lowest of the scales and `lowest`."""
    while chips:
        scale = plan[chips + 5] * share >> 8
        plan[chips + 5] = scale
        if scale < lowest:
            lowest = scale
        chips -= 1
    return lowest


def force_on(picture: ptr8, records: ptr8, masks: ptr32, plan: ptr16, written: int) -> int:
    """Give full-on channels 255 in the picture; once `written`, their bits if it has survived."""
    for chip in range(plan[0], plan[1]):
        source = plan[2] + 24 * chip
        mask = masks[source // 24]
        for color in range(3):
            group = plan[3 + color]
            bits = 0
            for pixel in range(8):
                if mask >> 3 * pixel + group & 1:
                    picture[source + 3 * pixel + color] = 255
                    if records[32 * chip + 8 + 3 * pixel + group] == 255:
                        bits |= 1 << pixel
            if written:
                records[32 * chip + 5 + group] = bits
    return 0
