"""The three loops that touch every channel of every frame. `thumb` has twins for the RP2."""

from controller.kernels.pointers import ptr8, ptr16, ptr32


def add_loads(colors: ptr8, levels: ptr8, loads: ptr32) -> int:
    """Weigh a bus's duties in parts: each chip's first six pixels, then its last two.

    `loads` holds the bus's first channel and its count of parts. Then, for each part, come the
    weights of red, green and blue, and a place for the result. Then comes the most load that
    a chip can have within its heat budget. Returns the sum of the chips' loads, each capped so.
    """
    source = loads[0]
    for part in range(loads[1]):
        red = green = blue = 0
        left = 2 if part & 1 else 6
        while left:
            red += levels[colors[source]]
            green += levels[colors[source + 1]]
            blue += levels[colors[source + 2]]
            source += 3
            left -= 1
        at = 2 + 4 * part
        loads[at + 3] = red * loads[at] + green * loads[at + 1] + blue * loads[at + 2]
    cap = loads[2 + 4 * loads[1]]
    total = 0
    for chip in range(loads[1] >> 1):
        load = loads[8 * chip + 5] + loads[8 * chip + 9]
        total += load if load < cap else cap
    return total


def write_duties(colors: ptr8, levels: ptr8, records: ptr8, plan: ptr16) -> int:
    """Write duties into `LV5239.records`.

    `plan` holds the first chip and the one after the last; the bus's first channel; the offsets of
    red, green and blue within a pixel; and from 6 on, each chip's scale in 256ths.
    """
    for chip in range(plan[0], plan[1]):
        source = plan[2] + 24 * chip
        scale = plan[6 + chip]
        at = 32 * chip + 8
        while at & 31:
            records[at + plan[3]] = levels[colors[source]] * scale >> 8
            records[at + plan[4]] = levels[colors[source + 1]] * scale >> 8
            records[at + plan[5]] = levels[colors[source + 2]] * scale >> 8
            source += 3
            at += 3
    return 0
