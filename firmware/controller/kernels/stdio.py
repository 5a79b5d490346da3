"""Move bytes through MicroPython's console one at a time, the only promised way not to block."""

from controller import const
from controller.kernels.pointers import ptr8

_MOST = const(256)  # about 6 ms of work on a Pico


def receive(console: object, buffer: ptr8, at: int, limit: int) -> int:
    ipoll = console.readable  # type: ignore[attr-defined]
    readinto = console.read_cell  # type: ignore[attr-defined]
    cell = console.cell  # type: ignore[attr-defined]
    byte = ptr8(cell)
    count = 0
    while count < limit and count < _MOST:
        for _ in ipoll(0):
            break
        else:
            break
        readinto(cell)
        buffer[at + count] = byte[0]
        count += 1
    return count


def send(console: object, buffer: ptr8, at: int, limit: int) -> int:
    """A poll promises room for one byte only, and a write beyond the room stalls for 500 ms."""
    ipoll = console.writable  # type: ignore[attr-defined]
    write = console.write_cell  # type: ignore[attr-defined]
    cell = console.cell  # type: ignore[attr-defined]
    byte = ptr8(cell)
    count = 0
    while count < limit and count < _MOST:
        for _ in ipoll(0):
            break
        else:
            break
        byte[0] = buffer[at + count]
        write(cell)
        count += 1
    return count
