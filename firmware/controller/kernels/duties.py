"""The table from colour to duty, and the limiter's scales. `bulk` describes `loads` and `plan`."""

from controller.kernels.pointers import ptr8, ptr16, ptr32


def make_levels(levels: ptr8, curve: ptr16, brightness: int) -> int:
    """Fill the table. `curve` is in 256ths of a duty, and `brightness` in thousandths."""
    for value in range(256):
        levels[value] = (curve[value] * brightness // 1000 + 128) >> 8
    return 0


def set_scales(loads: ptr32, plan: ptr16, share: int) -> int:
    """Scale the plan's chips to their heat budget, and then by `share` 256ths for the supply.

    After its cap, `loads` has the volts across a chip's two parts, in 64ths, and the heat budget.
    Returns the load that is left.
    """
    tail = loads[1] << 2
    six = loads[tail + 3]
    two = loads[tail + 4]
    budget = loads[tail + 5]
    total = 0
    for chip in range(plan[0], plan[1]):
        first = loads[8 * chip + 5]
        second = loads[8 * chip + 9]
        heat = (first + 15 >> 4) * six + (second + 15 >> 4) * two
        scale = budget // (heat + 255 >> 8) * share >> 8 if heat > budget else share
        plan[6 + chip] = scale
        total += (first + second + 255 >> 8) * scale
    return total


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


def apply_balance(records: ptr8, percents: ptr8, plan: ptr16) -> int:
    """Scale the duties of the plan's chips, each by its channel's percentage."""
    for chip in range(plan[0], plan[1]):
        for channel in range(24):
            at = 32 * chip + 8 + channel // 3 * 3 + plan[3 + channel % 3]
            records[at] = (records[at] * percents[plan[2] + 24 * chip + channel] + 50) // 100
    return 0
