"""What a link has lately carried, by which its next bytes are judged."""

from controller import const
from controller.protocols.header import Header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.protocols.inbox import Inbox

LIVE_MS = const(2500)  # Hyperion repeats a still picture only once a second


class History:
    def __init__(self, inbox: "Inbox") -> None:
        self.last = Header(inbox)  # of the last sound frame
        self.steady = False  # the one before it was the same
        self.ledfx = False  # it counts one pixel more than is sent
        self.live_ms = 0  # how much longer the link counts as streaming
        self.rested = True  # nothing but text has come since the last silence
        self.hunting = False  # after damage, bytes are skipped in search of a header
        self.owed = 0  # bytes that the last frame lacked
        self.owed_end: int | None = None  # the last of them, if its protocol has an end byte

    def ends_as_owed(self, data: bytearray) -> bool:
        """Whether the first `owed` bytes could be the rest of that frame."""
        return self.owed_end is None or data[self.owed - 1] == self.owed_end

    def frame_came(self, header: Header) -> None:
        self.live_ms = LIVE_MS
        self.steady = header.matches(self.last)
        if not self.steady:
            self.last.remember(header)
            self.ledfx = False
