"""Read one frame to its end, judge it, and show it."""

from controller import const
from controller.protocols.formats import ADALIGHT, FRAMES, QUERY, AwaSums
from controller.protocols.header import Header
from controller.protocols.history import LIVE_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from controller.light.stream import Stream
    from controller.protocols import Listener
    from controller.protocols.history import History
    from controller.protocols.inbox import Inbox
    from controller.protocols.recovery import Hunt

_FRAMING = const(13)  # the most that any protocol adds to its channels
_TAIL = const(8)  # holds any trailer, or any unfinished header
_SPILL = const(5)  # the most of a header that can lie in a frame with its end outside
_PIXEL = const(3)
_LETTER_A = const(0x41)  # with which every header of its family starts


class FrameReader:
    """The frame at the front of the inbox. Methods that return False need more bytes.

    A frame that is too long for the inbox loses the channels beyond this board's as they come.
    """

    def __init__(
        self,
        inbox: "Inbox",
        history: "History",
        hunt: "Callable[[], Hunt]",
        listener: "Listener",
        stream: "Stream",
    ) -> None:
        self._inbox = inbox
        self._history = history
        self._hunt = hunt
        self._listener = listener
        self._stream = stream
        self._sums = AwaSums()
        self.header = Header(inbox)
        self._next = Header(inbox)
        self.size = 0  # that the frame takes in the inbox; 0 if none is being read
        self._removed = 0  # bytes of it that are no longer there
        self._unsearched = 0  # where to look for a header inside it; 0 if there is no need
        # This board's part of a frame, by where the channels start. Making a view would allocate.
        self._views = {}
        for protocol in FRAMES:
            first = protocol.first_channel
            self._views[first] = memoryview(inbox.data)[first + stream.skip :]

    def begin(self) -> bool:
        """Start on the frame whose header has just been read."""
        header, history = self.header, self._history
        history.rested = False
        if header.size > self._stream.max_channels + _FRAMING:
            return self._reject("length", 1)
        self.size = header.size
        self._removed = 0
        if not header.matches(history.last):
            self._unsearched = 0 if header.protocol.trusted else 1
        elif history.ledfx:
            self.size -= _PIXEL
        self._inbox.follow(self.size)
        return self.read()

    def read(self) -> bool:
        if self._unsearched and self._overruns():
            return self._reject("length", self._unsearched)
        if self.size > self._inbox.room <= self._inbox.end:
            return self._make_room()
        if self._inbox.end < self.size:
            return False
        protocol, data = self.header.protocol, self._inbox.data
        if protocol.end is not None and data[self.size - 1] != protocol.end:
            return self._reject("end", 1)
        if protocol.summed and not self._sums.agree(data, self.size):
            return self._reject("checksum", 1)
        if protocol is ADALIGHT and data.find(b"A", self.size - _SPILL, self.size) >= 0:
            return self._find_true_end()
        return self._accept(self.size)

    def give_up(self) -> int:
        """The link has gone silent in mid-frame. Return how many bytes the frame lacked."""
        end = self._inbox.end
        lacking = max(self.size - end, 0)
        if self.header.protocol is ADALIGHT and (not lacking or self._ledfx_ends_at(end)):
            self._accept(self.size - lacking)
        elif self._history.hunting:
            self._reject("cut", 0)
        else:  # the silence would end a hunt at once
            self.abandon()
            self._history.live_ms = LIVE_MS
            self._inbox.drop(end)
            self._stream.reject("cut")
        return lacking

    def _accept(self, size: int) -> bool:
        protocol = self.header.protocol
        self._inbox.start = size
        self.size = self._unsearched = 0
        if protocol is not QUERY:
            self._history.frame_came(self.header)
            if self._history.hunting:
                self._hunt().frame_came()
        cause = protocol.refusal and protocol.refusal(self._inbox.data, size)
        if cause:
            self._stream.reject(cause)
        elif protocol is QUERY:
            self._listener.query(bytes(self._inbox.data[:size]))
        else:
            count = size - protocol.first_channel - protocol.trailer - self._stream.skip
            self._stream.show(self._views[protocol.first_channel], count)
        return True

    def abandon(self) -> None:
        self.size = self._unsearched = 0
        self._sums.clear()

    def _reject(self, cause: str, resume: int) -> bool:
        self.abandon()
        self._hunt().frame_failed(self.header, cause, resume)
        return True

    def _make_room(self) -> bool:
        """Remove what lies between this board's channels and the latest bytes, and read on."""
        protocol, end = self.header.protocol, self._inbox.room - _TAIL
        # A short Adalight frame could no longer be found out by looking back.
        if protocol is ADALIGHT and self._inbox.data.find(protocol.magic, 1, self._inbox.end) > 0:
            at = self._hunt().search.find_again(self.header, end)
            if at < end:
                return self._reject("cut", at)
        kept = protocol.first_channel + self._stream.skip + self._stream.channels + _TAIL
        if protocol.summed:
            self._sums.add(self._inbox.data, end, kept)
        self._inbox.remove(kept, end)
        self.size -= end - kept
        self._removed += end - kept
        if self._unsearched:
            self._unsearched -= end - kept
        return self.read()

    def _find_true_end(self) -> bool:
        """With no trailer, the only sign of a short frame is the next header across its end."""
        inbox, size = self._inbox, self.size
        if inbox.end == size:
            inbox.fetch(_SPILL)
        at = min(max(size - _SPILL, ADALIGHT.header), size - 1)
        while inbox.data[at] != _LETTER_A or not self._next.may_start(at):
            at += 1
            if at == size:
                return self._accept(size)
        if not self._next.size:
            # A frame that merely ends in "A" or "Ad" is not kept waiting.
            return inbox.end == size and size - at < len(ADALIGHT.magic) and self._accept(size)
        if not self._ledfx_ends_at(at):
            return self._reject("cut", at)
        self._accept(at)
        self._history.ledfx = True
        return True

    def _ledfx_ends_at(self, at: int) -> bool:
        return at + self._removed == self.header.size - _PIXEL

    def _overruns(self) -> bool:
        """Whether the next frame starts inside this one, whose length must then be false."""
        first, stop = self._unsearched, min(self._inbox.end, self.size)
        seam = self._inbox.data.find(self.header.protocol.seam, first - 1, stop)
        if seam < 0 and not self._history.hunting:
            self._unsearched = stop
            return False
        self._unsearched = self._hunt().find_overrun(self.header, first, stop, self._removed)
        return self._hunt().search.size > 0
