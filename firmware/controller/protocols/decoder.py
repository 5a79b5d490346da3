"""Tell what kind of item a link's next bytes are, and keep the time between them."""

from controller import const
from controller.protocols.formats import ADALIGHT
from controller.protocols.frames import FrameReader
from controller.protocols.header import DAMAGED, FOUND, OTHER, PARTIAL
from controller.protocols.history import History
from controller.protocols.inbox import PEEK, Inbox
from controller.protocols.lines import LineReader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.light.stream import Stream
    from controller.links import Link
    from controller.protocols import Listener
    from controller.protocols.recovery import Hunt

_PAUSE_MS = const(20)  # longer than the gaps within one write, shorter than those between keys
_SILENCE_MS = const(100)
_NOT_DRY = const(-1)
_SPARE = const(608)  # room for the longest line or Enttec message, on a board of any size
_TEXT_READ = const(256)


class Decoder:
    """Reads `link`, and gives frames to `stream` and all else to `listener`."""

    def __init__(self, link: "Link", listener: "Listener", stream: "Stream") -> None:
        self._listener = listener
        self._stream = stream
        self._inbox = inbox = Inbox(link, stream.skip + stream.channels + _SPARE)
        self._history = history = History(inbox)
        self._burst = getattr(link, "burst", 0)
        reader: Any = FrameReader
        if self._burst:
            from controller.protocols.burst import BurstReader as reader
        self._frames = reader(inbox, history, self._hunt, listener, stream)
        self._lines = LineReader(inbox, history, self._hunt, listener, stream)
        self._recovery: Hunt | None = None
        self._deaf = False  # memory has run out, so all is dropped until a silence
        self._hungry = True  # what the inbox holds leads nowhere without more
        self._quiet_ms = _SILENCE_MS  # since the link ran dry

    def poll(self, elapsed_ms: int) -> bool:
        """Deal with a line, a frame or a burst of them, or a part of one. False means idle."""
        if self._history.live_ms > 0:
            self._history.live_ms -= elapsed_ms
        if self._history.hunting and self._recovery:
            self._recovery.doubt_ms += elapsed_ms
        if self._hungry and not self._fetch():
            if self._quiet_ms < _SILENCE_MS:
                self._wait(elapsed_ms)
            return False
        inbox, frames = self._inbox, self._frames
        self._hungry = False
        done = frames.read() if frames.size else self._next_item()
        if self._burst and inbox.start and inbox.start == inbox.end:
            done = frames.read_more(self._burst)
        self._hungry = not done or inbox.start == inbox.end
        return True

    def _hunt(self) -> "Hunt":
        return self._recovery or self._load_recovery()

    def _load_recovery(self) -> "Hunt":
        try:
            from controller.protocols import recovery

            self._recovery = recovery.Hunt(self._inbox, self._history, self._listener, self._stream)
        except MemoryError:
            self._go_deaf()
            raise
        return self._recovery

    def _fetch(self) -> int:
        inbox, history = self._inbox, self._history
        if self._frames.size > inbox.end:
            count = inbox.follow(self._frames.size)
        elif inbox.start == inbox.end and history.live_ms > 0 and not history.hunting:
            count = inbox.fetch(PEEK)  # once a frame is known, its link can read it faster
        else:
            count = inbox.fetch(_TEXT_READ)
        if count:
            self._quiet_ms = _NOT_DRY
        return count

    def _next_item(self) -> bool:
        """False means that more bytes are needed."""
        inbox = self._inbox
        if self._deaf:
            inbox.drop(inbox.end)
        elif self._history.hunting:
            self._hunt().skip()
        found = OTHER if self._lines.length else self._frames.header.read(inbox.start)
        if found == PARTIAL:
            return False
        if found != FOUND:
            return self._read_other(found == DAMAGED)
        self._history.owed = 0
        if inbox.start:
            inbox.drop(inbox.start)
        return self._frames.begin()  # type: ignore[no-any-return]

    def _read_other(self, damaged_header: bool) -> bool:
        """What cannot be read for want of memory must not stand in the way of a later Ctrl-C."""
        waiting = self._inbox.end - self._inbox.start
        try:
            return self._no_frame(damaged_header)
        except MemoryError:
            if self._inbox.end == waiting and not self._history.hunting:
                self._go_deaf()
            raise

    def _go_deaf(self) -> None:
        self._frames.abandon()
        self._lines.length = self._history.owed = 0
        self._deaf = True

    def _no_frame(self, damaged_header: bool) -> bool:
        inbox, history = self._inbox, self._history
        if inbox.start:
            if history.last.protocol is ADALIGHT and (
                history.ledfx or inbox.data.find(ADALIGHT.magic, 1, inbox.end) > 0
            ):
                self._hunt().look_back()
            inbox.drop(inbox.start)
        if history.live_ms <= 0:
            history.owed = 0
        if history.owed:  # only what follows the owed bytes can tell what they are
            return inbox.end >= min(history.owed + 1, len(inbox.data)) and self._hunt().settle()
        # The echo of a greeting starts like a header.
        if damaged_header and (
            history.live_ms > 0 or not self._listener.is_echo(bytes(inbox.data[:PEEK]))
        ):
            self._hunt().noise()
            return True
        return self._lines.read()

    def _wait(self, elapsed_ms: int) -> None:
        # The count starts at the first empty read, so that a busy loop is not taken for a silence.
        before = self._quiet_ms
        self._quiet_ms = 0 if before == _NOT_DRY else before + elapsed_ms
        if before < _PAUSE_MS <= self._quiet_ms:
            self._pause()
        if self._quiet_ms >= _SILENCE_MS:
            self._silence()

    def _pause(self) -> None:
        inbox, history = self._inbox, self._history
        as_many = inbox.end == history.owed and not history.ledfx
        may_be_rest = as_many and history.ends_as_owed(inbox.data)
        if history.owed and inbox.start < inbox.end and not may_be_rest:
            history.owed = 0
            self._look_again()
        elif history.live_ms <= 0 and not self._frames.size:
            self._lines.pause()

    def _silence(self) -> None:
        """Nothing but an unfinished line outlasts a silence."""
        inbox, history = self._inbox, self._history
        inbox.drop(inbox.start)
        if self._frames.size:
            history.owed_end = self._frames.header.protocol.end
            history.owed = self._frames.give_up()
        elif history.hunting:
            self._hunt().end()
        elif history.owed and inbox.end:
            history.owed = 0  # `_pause` has found that they are the rest of the frame
        elif not self._lines.silence():
            self._lines.length = 1  # it only looked like a header
            return self._look_again()
        if not self._lines.length:
            inbox.drop(inbox.end)
        if history.hunting:
            self._hunt().end(False)
        self._deaf = history.ledfx = False
        history.rested = True

    def _look_again(self) -> None:
        self._hungry = False
        self._quiet_ms = _NOT_DRY
