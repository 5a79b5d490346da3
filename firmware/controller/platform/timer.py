"""A timer that the loop polls."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.platform.stopwatch import Stopwatch


class Timer:
    def __init__(
        self, ms: int, function: "Callable[[], Any]", repeats: bool, clock: "Stopwatch"
    ) -> None:
        self.function = function
        self.running = True
        self._period_ms = ms if repeats else 0
        self._left_ms = ms
        self._clock = clock

    def stop(self) -> None:
        self.running = False

    def is_due(self) -> bool:
        """Calls that were missed are dropped, and the next one keeps the beat."""
        self._left_ms -= self._clock.lap()
        if self._left_ms > 0:
            return False
        if self._period_ms:
            self._left_ms = self._left_ms % self._period_ms or self._period_ms
        else:
            self.stop()
        return True
