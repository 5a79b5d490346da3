"""Move bytes through MicroPython's console one at a time, the only way that cannot block."""

from controller.kernels.pointers import ptr8


def receive(buffer: ptr8, at: int, end: int, ipoll: object, readinto: object, cell: object) -> int:
    first = at
    while at < end:
        for _ in ipoll(0):  # type: ignore[operator]
            break
        else:
            break
        readinto(cell)  # type: ignore[operator]
        buffer[at] = int(cell[0])  # type: ignore[index]
        at += 1
    return at - first


def send(buffer: ptr8, at: int, end: int, ipoll: object, write: object, cell: object) -> int:
    """A poll promises room for one byte only, and a write beyond the room stalls for 500 ms."""
    first = at
    while at < end:
        for _ in ipoll(0):  # type: ignore[operator]
            break
        else:
            break
        cell[0] = buffer[at]  # type: ignore[index]
        write(cell)  # type: ignore[operator]
        at += 1
    return at - first
