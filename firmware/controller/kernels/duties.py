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
