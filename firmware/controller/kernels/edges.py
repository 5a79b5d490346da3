"""Finding the spans that an effect has, for a scene."""

from controller.kernels.pointers import ptr16


def find_edge(cover: ptr16, at: int, end: int, bit: int, inside: int) -> int:
    """Where a span of channels that have `bit` ends if `inside`, or else begins; or `end`."""
    while at < end and cover[at] & bit == bit * inside:
        at += 1
    return at
