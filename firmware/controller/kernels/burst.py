"""The inner loop of `protocols.burst`."""

from controller.kernels.pointers import ptr8


def repeats_start(buffer: ptr8, at: int, count: int) -> int:
    """Whether the `count` bytes at `at` are the same as the first."""
    while count:
        count -= 1
        if buffer[at + count] != buffer[count]:
            return 0
    return 1
