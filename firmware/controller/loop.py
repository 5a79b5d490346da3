"""The main loop. It gives each part one short turn in every pass, and knows nothing of them."""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

_TICKS_MASK = const(0x1FFFFFFF)  # only differences are used, and 29 bits suit every runtime's wrap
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
        before = self._ticks_ms()
        chores_ms = 0
        while True:
            now = self._ticks_ms()
            elapsed_ms = now - before & _TICKS_MASK
            before = now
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
