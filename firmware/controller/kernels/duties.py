"""From colours to registers. `records` is `LV5239.records`: 32 bytes a chip, with the current
codes at 2-4, the full-on bits at 5-7 and the duties at 8-31."""

from .pointers import ptr8, ptr16, ptr32


def make_levels(levels: ptr8, curve: ptr16, brightness: int) -> int:
    """Fill the table from colour to duty. `curve` is in 256ths, `brightness` in thousandths."""
    for value in range(256):
        levels[value] = (curve[value] * brightness // 1000 + 128) >> 8
    return 0


def write_duties(
    source: int, at: int, colors: ptr8, records: ptr8, chips: int, levels: ptr8, offsets: ptr8
) -> int:
    """Write the pixels that start at `colors[source]`, in the bus's colour order."""
    red = offsets[0]
    green = offsets[1]
    blue = offsets[2]
    while chips:
        at += 8
        while at & 31:
            duty = levels[colors[source]]
            records[at + red] = duty
            duty = levels[colors[source + 1]]
            records[at + green] = duty
            duty = levels[colors[source + 2]]
            records[at + blue] = duty
            source += 3
            at += 3
        chips -= 1
    return 0


def force_on(records: ptr8, record: int, mask: int, duty: int) -> int:
    """Give one chip's full-on channels `duty`, and their full-on bits only if that is 255."""
    for group in range(3):
        bits = 0
        for pixel in range(8):
            if mask >> 3 * pixel + group & 1:
                records[record + 8 + 3 * pixel + group] = duty
                bits |= 1 << pixel
        records[record + 5 + group] = bits if duty == 255 else 0
    return 0


def weigh(records: ptr8, at: int, chips: int, weights: ptr32, scales: ptr16) -> int:
    """Set each chip's scale, in 256ths, to fit its heat budget; return the supply load after it.

    `weights` is described in `limits.weights`.
    """
    total = 0
    regulated = weights[19]
    for chip in range(chips):
        record = at
        at += 8
        red = green = blue = drains = 0
        left = regulated
        while left:
            red += records[at]
            green += records[at + 1]
            blue += records[at + 2]
            at += 3
            left -= 1
        while at & 31:
            drains += records[at]
            at += 1
        supply = drains * weights[8]
        heat = drains * weights[17]
        code = records[record + 2] & 7
        supply += red * weights[code]
        heat += red * weights[code + 9]
        code = records[record + 3]
        supply += green * weights[code]
        heat += green * weights[code + 9]
        code = records[record + 4]
        supply += blue * weights[code]
        heat += blue * weights[code + 9]
        scale = 256
        if heat > weights[18]:
            scale = weights[18] * 256 // heat
            supply = ((supply >> 8) + 1) * scale
        scales[chip] = scale
        total += supply
    return total


def dim(records: ptr8, at: int, end: int, scales: ptr16, share: int) -> int:
    """Scale each chip's duties by its own scale and by `share`. Returns the lowest scale used."""
    lowest = 256
    while at < end:
        scale = scales[at >> 5] * share >> 8
        if scale == 256:
            at += 32
            continue
        if scale < lowest:
            lowest = scale
        records[at + 5] = records[at + 6] = records[at + 7] = 0
        at += 8
        while at & 31:
            duty = records[at] * scale >> 8
            records[at] = duty
            at += 1
    return lowest
