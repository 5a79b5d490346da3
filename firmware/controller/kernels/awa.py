"""The three sums of an AWA frame."""

from controller import const
from controller.kernels.pointers import ptr8, ptr32

# The words of `sums`.
_F1 = const(0)
_F2 = const(1)
_EXT = const(2)
_POSITION = const(3)


def add_awa(buffer: ptr8, first: int, end: int, sums: ptr32) -> int:
    """Add `buffer[first:end]` to `sums`, each right modulo 255. At position 0 they start anew."""
    position = sums[_POSITION]
    f1 = sums[_F1] if position else 0
    f2 = sums[_F2] if position else 0
    ext = sums[_EXT] if position else 0
    while first < end:
        byte = buffer[first]
        f1 += byte
        f2 += f1
        ext += (byte ^ position) & 255
        first += 1
        position += 1
        if not position & 255:
            f1 %= 255
            f2 %= 255
    sums[_F1] = f1
    word = _F2  # on Xtensa, 1.25 stores the wrong value at any constant index but 0
    sums[word] = f2
    word = _EXT
    sums[word] = ext
    word = _POSITION
    sums[word] = position
    return 0
