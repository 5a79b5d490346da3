"""`copy(target, source, at, first, count)`: move bytes from `first` to `at`, downwards if the two overlap."""

import sys

if sys.implementation.name == "micropython":
    from .native import copy as copy
else:

    def copy(target: bytearray, source: bytearray, at: int, first: int, count: int) -> int:  # type: ignore[misc]
        target[at : at + count] = source[first : first + count]
        return count
