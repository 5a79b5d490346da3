"""Time that has passed, safe from the wrap of the tick counter."""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

TICKS_MASK = const(0x1FFFFFFF)  # 29 bits suit every runtime's wrap


class Stopwatch:
    def __init__(self, ticks_ms: "Callable[[], int]") -> None:
        self._ticks_ms = ticks_ms
        self._then = ticks_ms()

    def lap(self) -> int:
        """The milliseconds since it was made, or since the last lap."""
        then, self._then = self._then, self._ticks_ms()
        return self._then - then & TICKS_MASK
