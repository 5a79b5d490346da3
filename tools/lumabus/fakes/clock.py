"""Virtual time."""

import math
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Self


class Clock:
    """A clock that moves only when told to. Call it for the time in nanoseconds."""

    def __init__(self) -> None:
        self.ns = 0

    def __call__(self) -> int:
        return self.ns

    def advance(self, ms: float) -> None:
        if not 0 <= ms < math.inf:
            raise ValueError(f"cannot advance by {ms} ms; it must be finite, and 0 or more")
        self.ns += round(ms * 1_000_000)

    def sleep(self, seconds: float) -> None:
        self.advance(seconds * 1000)

    @contextmanager
    def patch_sleep(self, *modules: ModuleType) -> Iterator[Self]:
        """Inside this block `time.sleep` advances the clock, and returns at once.

        A module that did `from time import sleep` holds a reference of its own: pass it in.
        """
        with ExitStack() as patches:
            for module in (time, *modules):
                patches.callback(vars(module).update, sleep=module.sleep)
                vars(module).update(sleep=self.sleep)
            yield self
