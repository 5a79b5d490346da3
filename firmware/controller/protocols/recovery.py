"""Find the way again after damage, so that stray payload is never taken for a command."""

from controller import const
from controller.kernels.wire import find_control
from controller.protocols.formats import ADALIGHT
from controller.protocols.header import FOUND, PARTIAL, Header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.stream import Stream
    from controller.protocols import Listener
    from controller.protocols.glediator import Glediator
    from controller.protocols.inbox import Inbox

_LIVE_MS = const(2500)  # Hyperion repeats a still picture only once a second
_DOUBT_MS = const(500)  # of nothing but text, which ends a hunt; longer than any frame takes
_PIXEL = const(3)
_SLIP = const(2)  # bytes that a damaged frame may be short by
_LINE_ENDS = (10, 13)


class History:
    """What a link has lately carried, by which its next bytes are judged."""

    def __init__(self, inbox: "Inbox") -> None:
        self.last = Header(inbox)  # of the last sound frame
        self.steady = False  # the one before it was the same
        self.ledfx = False  # it counts one pixel more than is sent
        self.live_ms = 0  # how much longer the link counts as streaming
        self.rested = True  # nothing but text has come since the last silence


class Hunt:
    """While `active`, bytes are skipped in search of a header, and none of them is text."""

    def __init__(self, inbox: "Inbox", listener: "Listener", stream: "Stream") -> None:
        self._inbox = inbox
        self._listener = listener
        self._stream = stream
        self.history = History(inbox)
        self._found = Header(inbox)
        self._failed = Header(inbox)  # of the last damaged frame
        self._glediator: Glediator | None = None
        self.active = False
        self.suspect = False  # bytes were skipped to reach this header
        self.doubt_ms = 0  # since a byte that is not text was skipped
        self._complain = False  # it began outside a stream, so a person may be owed an error
        self._window = 0  # bytes in which only the stream's own header is believed

    def frame_came(self, header: Header) -> None:
        history = self.history
        history.live_ms = _LIVE_MS
        history.steady = header.matches(history.last)
        if not history.steady:
            history.last.remember(header)
            history.ledfx = False
        if self.active:
            # A new kind of frame found by hunting may be payload, and so may the text after it.
            self.active = self.suspect and not history.steady
            self.suspect = self._complain = False
            self._window = 0

    def frame_failed(self, header: Header, cause: str, resume: int) -> None:
        """Hunt from `resume`. The frame is counted, unless its header may have been payload."""
        known = header.matches(self.history.last) or header.matches(self._failed)
        if known or header.protocol.trusted or not self.suspect:
            self._stream.reject(cause)
        self._failed.remember(header)
        self.history.live_ms = _LIVE_MS
        self._begin(resume)

    def noise(self) -> None:
        """The inbox starts with binary data that is no frame."""
        self._stream.reject("noise")
        if self.history.live_ms > 0:
            self.history.live_ms = _LIVE_MS
        else:
            self._complain = True
        self._begin(0)

    def skip(self) -> None:
        """Drop bytes up to the next header, or what may become one."""
        inbox, found = self._inbox, self._found
        at = found.find(inbox.start, inbox.end)
        while found.size and at - inbox.start < self._window:
            if found.matches(self.history.last):
                break
            at = found.find(at + 1, inbox.end)
        if at > inbox.start:
            self._pass_over(inbox.start, at)
        inbox.drop(at)

    def end(self, complain: bool = True) -> None:
        if complain and self._complain:
            self._listener.noise()
        self.active = self.suspect = self._complain = False

    def _begin(self, resume: int) -> None:
        history = self.history
        history.rested = history.ledfx = False
        self.active = self.suspect = True
        self.doubt_ms = 0
        self._window = history.last.size - _SLIP - resume if history.steady else 0
        self._inbox.start = resume

    def _pass_over(self, at: int, end: int) -> None:
        data = self._inbox.data
        self.suspect = True
        self._window = max(self._window - (end - at), 0)
        self._stream.ignore(end - at)
        if self.history.live_ms <= 0:
            self._count_glediator(at, end)
        if find_control(data, at, end, True) < end:
            self.doubt_ms = 0
        elif self.doubt_ms >= _DOUBT_MS and data[end - 1] in _LINE_ENDS:
            self.end()  # a host that never pauses has long sent only text

    def _count_glediator(self, at: int, end: int) -> None:
        if not self._glediator:
            from controller.protocols import glediator

            self._glediator = glediator.Glediator(self._stream)
        self._glediator.count(self._inbox.data, at, end)


class Remnant:
    """The bytes that the last frame lacked. If they come late, they are known by their length."""

    def __init__(self, inbox: "Inbox", history: History) -> None:
        self._inbox = inbox
        self._history = history
        self._found = Header(inbox)
        self.owed = 0

    def look_back(self) -> None:
        """No header follows the frame before `start`. If it was Adalight, payload may."""
        history, stop = self._history, self._inbox.start
        if history.last.protocol is ADALIGHT:
            # One that lost just a pixel has been taken for LedFx, and the next is cut short.
            self.owed = uncounted = _PIXEL if history.ledfx else 0
            history.ledfx = False
            swallowed = self._found.find_like(history.last, ADALIGHT.header, stop)
            if swallowed < stop:
                self.owed = history.last.size - uncounted - (stop - swallowed)

    def settle(self) -> bool:
        """Drop the owed bytes if a header follows them. False means that it is too soon to tell."""
        found = self._found.read(min(self.owed, self._inbox.end))
        if found == PARTIAL:
            return False
        if found == FOUND:
            self._inbox.drop(self.owed)
        self.owed = 0
        return True
