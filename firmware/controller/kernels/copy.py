"""`memory.copy` for MicroPython, where a slice would allocate."""

import micropython


@micropython.viper
def copy(target: ptr8, source: ptr8, at: int, first: int, count: int) -> int:
    target = ptr8(int(target) + at)
    source = ptr8(int(source) + first)
    blocks = count >> 3
    while blocks:
        target[0] = source[0]
        target[1] = source[1]
        target[2] = source[2]
        target[3] = source[3]
        target[4] = source[4]
        target[5] = source[5]
        target[6] = source[6]
        target[7] = source[7]
        target = ptr8(int(target) + 8)
        source = ptr8(int(source) + 8)
        blocks -= 1
    for index in range(count & 7):
        target[index] = source[index]
    return count
