"""The checksum of an AWA frame."""

from controller.kernels.pointers import ptr8, ptr32


def add_awa(buffer: ptr8, sums: ptr32, end: int) -> int:
    """Go on summing the AWA frame at the start of `buffer`, up to `end`.

    `sums` holds F1, F2 and EXT, each right modulo 255, and the count of bytes summed so far.
    """
    f1 = sums[0]
    f2 = sums[1]
    ext = sums[2]
    position = sums[3]
    while position + 6 < end:
        byte = buffer[position + 6]
        f1 += byte
        f2 += f1
        ext += byte ^ position & 255
        position += 1
        if not position & 255:
            f1 %= 255
            f2 %= 255
    sums[0] = f1
    sums[1] = f2
    sums[2] = ext
    sums[3] = position
    return 0
