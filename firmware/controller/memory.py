"""Moving bytes without allocating, and locking the heap.

`copy(target, source, at, first, count)` moves bytes from `first` to `at`; if the two overlap, only
downwards. MicroPython looks for room on the heap for the frame of every larger function that it
calls, which can take 0.3 ms each time. With the heap locked it uses the stack at once.
"""

import gc
import sys

if sys.implementation.name == "micropython":
    from micropython import heap_lock as heap_lock
    from micropython import heap_unlock as heap_unlock

    from .native import copy as copy
else:

    def copy(target: bytearray, source: bytearray, at: int, first: int, count: int) -> int:  # type: ignore[misc]
        target[at : at + count] = source[first : first + count]
        return count

    heap_lock = heap_unlock = int  # does nothing


def collect() -> None:
    """Free what start-up has left so far, or large buffers would find only scattered room."""
    if sys.implementation.name != "cpython":
        gc.collect()
