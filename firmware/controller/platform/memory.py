"""Moving bytes without allocating.

`copy(target, source, at, first, count)` moves bytes from `first` to `at`; if the two overlap, only
downwards.
"""

import gc
import sys

from controller import const

_PLENTY = const(60_000)  # bytes
_START_UP_GARBAGE = const(36_000)
_ENOUGH = const(80_000)

if sys.implementation.name == "micropython":
    from controller.kernels.copy import copy as copy
else:

    def copy(target: bytearray, source: bytearray, at: int, first: int, count: int) -> int:  # type: ignore[misc]
        target[at : at + count] = source[first : first + count]
        return count


def collect() -> None:
    """Free what start-up has left so far, or large buffers would find only scattered room."""
    if sys.implementation.name != "cpython":
        gc.collect()


def collect_often(threshold: int = _START_UP_GARBAGE) -> int:
    """Collect after each `threshold` bytes, and return the threshold that was in force.

    What is kept then lies close together, and the rest of the heap stays in one piece.
    """
    if sys.implementation.name != "micropython":
        return threshold
    before = gc.threshold()
    gc.threshold(threshold)
    return before


def unload(*modules: str) -> None:
    """Leave rarely used modules in flash: they are freed once nothing refers to them."""
    for name in modules if sys.implementation.name != "cpython" else ():
        if sys.modules.pop(name, None):
            package, _, child = name.rpartition(".")
            if package in sys.modules:
                delattr(sys.modules[package], child)


def is_short() -> bool:
    """Whether RAM is worth more than the time to load a module again."""
    return sys.implementation.name != "cpython" and _has_under(_PLENTY)


def is_tight() -> bool:
    """Whether MicroPython may soon have no large piece of heap left."""
    return sys.implementation.name == "micropython" and _has_under(_ENOUGH)


def free_bytes() -> int:
    gc.collect()
    return gc.mem_free()


def _has_under(size: int) -> bool:
    return gc.mem_free() < size and free_bytes() < size  # the first test spares most a collection
