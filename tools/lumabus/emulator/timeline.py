"""Emulated time, which passes only inside calls."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

_LOOK_NS = 100_000  # how often run_until tries its predicate


class EmulatorTimeoutError(TimeoutError):
    """Something did not happen within its limit of emulated time."""


class Timeline(ABC):
    """What every emulated chip has: a clock with alarms (rp2040py's), and resets."""

    def __init__(self, clock: Any) -> None:
        self.clock = clock
        self.stopped = True
        self.resets = 0
        self.on_reset: list[Callable[[], object]] = []
        self._stop_alarm = clock.create_alarm(self.pause)

    @property
    def ns(self) -> int:
        return int(self.clock.nanos)

    def pause(self) -> None:
        """Have run_until try its predicate now."""
        self.stopped = True

    def run(self, ms: float) -> None:
        end = self.ns + round(ms * 1e6)
        while self.ns < end:
            self._run_at_most(end - self.ns)

    def run_until(self, predicate: Callable[[], object], timeout_ms: float, what: str) -> None:
        end = self.ns + round(timeout_ms * 1e6)
        while not predicate():
            if self.ns >= end:
                raise EmulatorTimeoutError(f"waited {timeout_ms:g} emulated ms for {what}")
            self._run_at_most(end - self.ns)

    @abstractmethod
    def power_cycle(self) -> None: ...

    @abstractmethod
    def _execute(self) -> None:
        """Run the CPU until `stopped` is set."""

    def _run_at_most(self, ns: int) -> None:
        self._stop_alarm.schedule(min(ns, _LOOK_NS))
        self.stopped = False
        self._execute()

    def _announce_reset(self) -> None:
        self.resets += 1
        for listener in self.on_reset:
            listener()
