"""The inner loops of `links.micropython_bulk`.

A chunk is all zeros before a read. A filler goes after the last byte that is not zero, and after
any zeros that have come since. So it is the first byte from its mark on that is not zero.
"""

from controller import const
from controller.kernels.pointers import ptr8

_FILLER = const(0xFF)
_NONE = type(None)  # viper has no `is None`


def read_guarded(
    dupterm: object, guard: object, readinto: object, chunk: object, count: object
) -> int:
    """Return 0, and read nothing, if a terminal is set. In viper, no callback sees the swap."""
    theirs = dupterm(guard)  # type: ignore[operator]
    if not isinstance(theirs, _NONE):
        dupterm(theirs)  # type: ignore[operator]
        return 0
    readinto(chunk, count)  # type: ignore[operator]
    dupterm(None)  # type: ignore[operator]
    return 1


def give_filler(chunk: ptr8, marks: ptr8, at: int, cell: ptr8) -> int:
    """Search back from `at` for the place to mark."""
    while at and not chunk[at - 1]:
        at -= 1
    marks[at] = 1
    cell[0] = _FILLER
    return 1


def sift(chunk: ptr8, marks: ptr8, count: int) -> int:
    """Take the fillers out and clear their marks. Return the number of bytes left."""
    kept = 0
    filler_due = 0
    for at in range(count):
        filler_due |= marks[at]
        marks[at] = 0
        if filler_due and chunk[at]:
            filler_due = 0
        else:
            chunk[kept] = chunk[at]
            kept += 1
    return kept
