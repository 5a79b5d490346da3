"""The main loop. It gives each part one short turn in every pass, and knows nothing of them."""

from controller import const
from controller.platform.stopwatch import Stopwatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

_CHORES_MS = const(20)


class Loop:
    """Each turn and chore is called with the milliseconds since it was last called.

    A turn comes in every pass, and returns whether it had anything to do.
    A chore comes every 20 ms.
    """

    def __init__(
        self, ticks_ms: "Callable[[], int]", on_fault: "Callable[[Exception], None]"
    ) -> None:
        self.turns: list[Callable[[int], Any]] = []
        self.chores: list[Callable[[int], Any]] = []
        self._ticks_ms = ticks_ms
        self._on_fault = on_fault

    def passes(self) -> "Iterator[bool]":
        """Each `next` makes one pass. False means that there was nothing to do."""
        lap = Stopwatch(self._ticks_ms).lap
        chores_ms = 0
        while True:
            elapsed_ms = lap()
            busy = False
            for turn in self.turns:
                try:
                    if turn(elapsed_ms):
                        busy = True
                except Exception as error:
                    self._on_fault(error)
            chores_ms += elapsed_ms
            if chores_ms >= _CHORES_MS:
                for chore in self.chores:
                    try:
                        chore(chores_ms)
                    except Exception as error:
                        self._on_fault(error)
                chores_ms = 0
            yield busy
