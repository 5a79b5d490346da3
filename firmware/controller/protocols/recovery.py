"""Find the way again after damage, so that stray payload is never taken for a command.

A link that carries only sound lines and frames never loads this.
"""

from controller import const
from controller.kernels.wire import find_control
from controller.protocols.formats import FRAMES
from controller.protocols.glediator import Glediator
from controller.protocols.header import FOUND, PARTIAL, Header
from controller.protocols.history import LIVE_MS
from controller.protocols.search import Search

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.stream import Stream
    from controller.protocols import Listener
    from controller.protocols.history import History
    from controller.protocols.inbox import Inbox

_DOUBT_MS = const(500)  # of nothing but text, which ends a hunt; longer than any frame takes
_SLIP = const(2)  # bytes that a damaged frame may be short by
_PIXEL = const(3)
_LINE_ENDS = (10, 13)
_END_BYTES = tuple(protocol.end for protocol in FRAMES if protocol.end is not None)


class Hunt:
    """While the history says `hunting`, bytes are skipped up to a header, and none is text."""

    def __init__(
        self, inbox: "Inbox", history: "History", listener: "Listener", stream: "Stream"
    ) -> None:
        self._inbox = inbox
        self._history = history
        self._listener = listener
        self._stream = stream
        self.search = Search(inbox)
        self._failed = Header(inbox)  # of the last damaged frame
        self._glediator = Glediator(stream)
        self.doubt_ms = 0  # since a byte that is not text was skipped
        self._suspect = False  # bytes were skipped to reach this header
        self._complain = False  # it began outside a stream, so a person may be owed an error
        self._window = 0  # bytes in which only the stream's own header is believed

    def frame_came(self) -> None:
        """A new kind of frame found by hunting may be payload, and so may the text after it."""
        self._history.hunting = self._suspect and not self._history.steady
        self._suspect = self._complain = False
        self._window = 0

    def frame_failed(self, header: Header, cause: str, resume: int) -> None:
        """Hunt from `resume`. The frame is counted, unless its header may have been payload."""
        known = header.matches(self._history.last) or header.matches(self._failed)
        counts = known or header.protocol.trusted or not self._suspect
        self._failed.remember(header)
        self._history.live_ms = LIVE_MS
        self._begin(resume)
        if counts:  # last, as a new cause takes memory
            self._stream.reject(cause)

    def noise(self) -> None:
        """The inbox starts with binary data that is no frame."""
        if self._history.live_ms > 0:
            self._history.live_ms = LIVE_MS
        else:
            self._complain = True
        self._begin(0)
        self._stream.reject("noise")

    def skip(self) -> None:
        """Drop bytes up to the next header, or what may become one."""
        inbox, search = self._inbox, self.search
        at = search.find(inbox.start, inbox.end)
        while search.size and at - inbox.start < self._window:
            if search.matches(self._history.last):
                break
            at = search.find(at + 1, inbox.end)
        if at > inbox.start:
            self._pass_over(inbox.start, at)
        inbox.drop(at)

    def end(self, complain: bool = True) -> None:
        if complain and self._complain:
            self._listener.noise()
        self._history.hunting = self._suspect = self._complain = False

    def find_overrun(self, header: Header, at: int, stop: int, removed: int) -> int:
        """Search the frame at the front for the start of the next, which proves its length false.

        Return how far it got. `search` has a size only if that is such a start. The frame is
        `removed` bytes longer than the inbox shows.
        """
        search = self.search
        while True:
            at = search.find(at, stop)
            if not search.size:
                return at
            before = self._inbox.data[at - 1]
            if before == header.protocol.end and abs(search.size - at - removed) <= 1:
                return at
            # A header found by hunting may be payload, so it yields to any likelier one.
            likely = search.matches(self._history.last) or search.protocol.trusted
            if self._suspect and (likely or before in _END_BYTES):
                return at
            at += 1

    def _begin(self, resume: int) -> None:
        history = self._history
        history.rested = history.ledfx = False
        history.hunting = self._suspect = True
        self.doubt_ms = 0
        self._window = history.last.size - _SLIP - resume if history.steady else 0
        self._inbox.start = resume

    def _pass_over(self, at: int, end: int) -> None:
        data = self._inbox.data
        self._suspect = True
        self._window = max(self._window - (end - at), 0)
        self._stream.ignore(end - at)
        if self._history.live_ms <= 0:
            self._glediator.count(data, at, end)
        if find_control(data, at, end, True) < end:
            self.doubt_ms = 0
        elif self.doubt_ms >= _DOUBT_MS and data[end - 1] in _LINE_ENDS:
            self.end()  # a host that never pauses has long sent only text

    # The bytes that a frame lacked may come late. They are known by their length.

    def look_back(self) -> None:
        """No header follows the Adalight frame before `start`. Find out if payload does."""
        history, stop = self._history, self._inbox.start
        # One that lost just a pixel has been taken for LedFx, and the next is cut short.
        history.owed = uncounted = _PIXEL if history.ledfx else 0
        history.owed_end = None
        swallowed = self.search.find_again(history.last, stop)
        if swallowed < stop:
            history.owed = history.last.size - uncounted - (stop - swallowed)

    def settle(self) -> bool:
        """Drop the owed bytes if a header follows them. False means that it is too soon to tell."""
        inbox, owed = self._inbox, self._history.owed
        found = self.search.read(min(owed, inbox.end))
        if found == PARTIAL and inbox.end < len(inbox.data):
            return False
        is_rest = found == FOUND and self._history.ends_as_owed(inbox.data)
        self._history.owed = 0
        if is_rest:
            inbox.drop(owed)
            self._history.ledfx = False
        elif found == PARTIAL:  # they are more than the inbox holds
            self.noise()
        return True
