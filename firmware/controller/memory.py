"""Moving bytes without allocating, and keeping the heap out of the way.

`copy(target, source, at, first, count)` moves bytes from `first` to `at`; if the two overlap, only
downwards.
"""

import gc
import sys

if sys.implementation.name == "micropython":
    from micropython import heap_lock, heap_unlock

    from .native import copy as copy
else:

    def copy(target: bytearray, source: bytearray, at: int, first: int, count: int) -> int:  # type: ignore[misc]
        target[at : at + count] = source[first : first + count]
        return count

    heap_lock = heap_unlock = int  # does nothing

_locked = bytearray(1)


def lock_heap() -> None:
    """Forbid allocation until `unlock_heap`, which any code that allocates must call first.

    MicroPython searches the heap for room for the frame of every larger function that it calls,
    which can take 0.3 ms each time. With the heap locked it uses the stack at once. Nor can it
    free a frame then, so a function that was entered unlocked must return unlocked.
    """
    if not _locked[0]:
        _locked[0] = 1
        heap_lock()


def unlock_heap() -> None:
    if _locked[0]:
        _locked[0] = 0
        heap_unlock()


def collect() -> None:
    """Free what start-up has left so far, or large buffers would find only scattered room."""
    if sys.implementation.name != "cpython":
        gc.collect()
