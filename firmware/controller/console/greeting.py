"""Say `Ada` on an idle link, as an Adalight device does. Some senders wait for it."""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from controller.console.outbox import Outbox

_EVERY_MS = const(1000)
_AFTER_INPUT_MS = const(3000)
_AFTER_TYPING_MS = const(60_000)


class Greeter:
    """Stands between a session and its decoder's `poll`, to see when the link is idle."""

    def __init__(self, read: "Callable[[int], bool]", outbox: "Outbox") -> None:
        self._read = read
        self._outbox = outbox
        self._wait_ms = 0

    def poll(self, elapsed_ms: int) -> bool:
        if self._wait_ms > 0:
            self._wait_ms -= elapsed_ms
        if self._read(elapsed_ms):
            self._wait_ms = max(self._wait_ms, _AFTER_INPUT_MS)
            return True
        if self._wait_ms <= 0 and not self._outbox.waiting:  # they must not pile up unread
            self._wait_ms = _EVERY_MS
            self._outbox.put(b"Ada\n")
        return False

    def hush(self) -> None:
        """A person is typing."""
        self._wait_ms = _AFTER_TYPING_MS
