"""The table from colour to duty."""

from controller.kernels.pointers import ptr8, ptr16


def make_levels(levels: ptr8, curve: ptr16, brightness: int) -> int:
    """Fill the table. `curve` is in 256ths of a duty, and `brightness` in thousandths."""
    for value in range(256):
        levels[value] = (curve[value] * brightness // 1000 + 128) >> 8
    return 0
