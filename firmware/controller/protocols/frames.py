"""Read one frame to its end, judge it, and show it."""

from controller import const
from controller.protocols.formats import ADALIGHT, ENTTEC_LABEL, FRAMES, QUERY, AwaSums
from controller.protocols.header import Header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.stream import Stream
    from controller.protocols import Listener
    from controller.protocols.inbox import Inbox
    from controller.protocols.recovery import Hunt

_FRAMING = const(13)  # the most that any protocol adds to its channels
_TAIL = const(8)  # holds any trailer, or any unfinished header
_SPILL = const(5)  # the most of a header that can lie in a frame with its end outside
_PIXEL = const(3)

_TRUSTED = tuple(protocol for protocol in FRAMES if protocol.trusted)
_END_BYTES = tuple(protocol.end for protocol in FRAMES if protocol.end is not None)


class FrameReader:
    """The frame at the front of the inbox. Methods that return False need more bytes.

    A frame that is too long for the inbox loses the channels beyond this board's as they come.
    """

    def __init__(
        self, inbox: "Inbox", hunt: "Hunt", listener: "Listener", stream: "Stream"
    ) -> None:
        self._inbox = inbox
        self._hunt = hunt
        self._listener = listener
        self._stream = stream
        self._sums = AwaSums()
        self.header = Header(inbox)
        self._inner = Header(inbox)  # one that is found inside the frame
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
        header, history = self.header, self._hunt.history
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

    def read_run(self, most: int) -> bool:
        """After a frame, read up to `most` more with the same header, which is quicker."""
        inbox, size = self._inbox, self._inbox.start
        if self._hunt.active or self._removed:
            return True
        while most and inbox.start == size == inbox.end:
            if not inbox.repeat(self.header.protocol.header):
                break
            self.size = size
            if not self.read():
                return False
            most -= 1
        return True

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
        else:
            self._reject("cut", 0)
        return lacking

    def _accept(self, size: int) -> bool:
        protocol = self.header.protocol
        self._inbox.start = size
        self.size = self._unsearched = 0
        if protocol is not QUERY:
            self._hunt.frame_came(self.header)
        cause = protocol.refusal and protocol.refusal(self._inbox.data, size)
        if cause:
            self._stream.reject(cause)
        elif protocol is QUERY:
            self._listener.query(self._inbox.data[ENTTEC_LABEL])
        else:
            count = size - protocol.first_channel - protocol.trailer - self._stream.skip
            self._stream.show(self._views[protocol.first_channel], count)
        return True

    def _reject(self, cause: str, resume: int) -> bool:
        self.size = self._unsearched = 0
        self._sums.clear()
        self._hunt.frame_failed(self.header, cause, resume)
        return True

    def _make_room(self) -> bool:
        """Remove what lies between this board's channels and the latest bytes, and read on."""
        protocol, end = self.header.protocol, self._inbox.room - _TAIL
        if protocol is ADALIGHT:  # a short frame can no longer be found out by looking back
            at = self._inner.find_like(self.header, protocol.header, end)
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
        at = self._inner.find(max(size - _SPILL, ADALIGHT.header), size, _TRUSTED)
        if at == size:
            return self._accept(size)
        if not self._inner.size:
            # A frame that merely ends in "A" or "Ad" is not kept waiting.
            return inbox.end == size and size - at < len(ADALIGHT.magic) and self._accept(size)
        if not self._ledfx_ends_at(at):
            return self._reject("cut", at)
        self._accept(at)
        self._hunt.history.ledfx = True
        return True

    def _ledfx_ends_at(self, at: int) -> bool:
        return at + self._removed == self.header.size - _PIXEL

    def _overruns(self) -> bool:
        """Whether the next frame starts inside this one, whose length must then be false."""
        inner = self._inner
        while True:
            at = self._unsearched = inner.find(self._unsearched, min(self._inbox.end, self.size))
            if not inner.size:
                return False
            before = self._inbox.data[at - 1]
            if before == self.header.protocol.end and abs(inner.size - at - self._removed) <= 1:
                return True
            # A header found by hunting may be payload, so it yields to any likelier one.
            if self._hunt.suspect and (
                inner.matches(self._hunt.history.last)
                or inner.protocol.trusted
                or before in _END_BYTES
            ):
                return True
            self._unsearched += 1
