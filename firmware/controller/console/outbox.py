"""Replies that wait for a link, so that a host that does not read cannot block the loop."""

from controller import const
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.links import Link

_SIZE = const(1280)
LONGEST_LINE = const(900)
_LONGEST_NOTICE = const(64)
_STALLED_MS = const(200)
_RETRY_MS = const(20)


class Outbox:
    """A host that reads slowly is waited for. One that has stopped loses whole lines."""

    def __init__(self, link: "Link") -> None:
        self._write = link.write
        self._buffer = bytearray(_SIZE)
        self._blocked_ms = 0
        self._unreported = 0
        self.waiting = 0
        self.dropped = 0

    def fits(self, data: bytes) -> bool:
        """Whether there is room for `data`, once the link has taken what it will take now."""
        while self.waiting + len(data) > _SIZE:
            before = self.waiting
            self.flush(0)
            if self.waiting == before:
                return False
        return True

    def put(self, data: bytes) -> None:
        """Queue all of `data`, or none of it."""
        if not self.fits(data):
            self.dropped += 1
            self._unreported += 1
        else:
            self.waiting += copy(self._buffer, data, self.waiting, 0, len(data))  # type: ignore[arg-type]

    def flush(self, elapsed_ms: int) -> bool:
        """Send what the link will take. True means that the next command need not wait."""
        self._blocked_ms += elapsed_ms
        if _STALLED_MS <= self._blocked_ms < _STALLED_MS + _RETRY_MS:
            return True
        count = self._write(self._buffer, 0, self.waiting)
        if count:
            self._blocked_ms = 0
            self.waiting = copy(self._buffer, self._buffer, 0, count, self.waiting - count)
            if self._unreported and self.waiting < _SIZE - _LONGEST_NOTICE:
                lost, self._unreported = self._unreported, 0
                self.put(("! dropped %d lines that the host did not read\r\n" % lost).encode())
        elif self._blocked_ms >= _STALLED_MS:
            self._blocked_ms = _STALLED_MS
            return True
        return self.waiting <= _SIZE - LONGEST_LINE

    def retry(self) -> None:
        """Try a stalled link at the next `flush`: its host has just spoken, and may be reading."""
        if self._blocked_ms >= _STALLED_MS:
            self._blocked_ms = _STALLED_MS + _RETRY_MS
            self.flush(0)
