"""Read one line of text, or the control keys with which a program asks for the REPL."""

from controller import const
from controller.kernels.wire import find_control
from controller.protocols.keys import handover, only_keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from controller.light.stream import Stream
    from controller.protocols import Listener
    from controller.protocols.history import History
    from controller.protocols.inbox import Inbox
    from controller.protocols.recovery import Hunt

MAX_LINE = const(512)

_LINE_ENDS = (10, 13)
_LAST_ASCII = const(127)
_SHOWN_END = b"^J"
_SPILL = const(2)  # bytes after a frame that are taken to belong to it
_CTRL_C = const(3)
_MPREMOTE = b"\x03\r\x01"


class LineReader:
    """The text at the front of the inbox."""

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
        self.length = 0  # of the line so far; control keys may follow it
        self._after_echo = False

    def read(self) -> bool:
        """False means that more bytes are needed."""
        inbox = self._inbox
        self.length = find_control(inbox.data, self.length, inbox.end, False)
        if self._drop_raw_echo():
            return True
        if self.length == inbox.end:
            self._shorten()
            return False
        if inbox.data[self.length] in _LINE_ENDS:
            self._end_line()
        elif only_keys(inbox.data, self.length, inbox.end):
            return False  # they count only if a silence follows
        else:
            self._noise()
        return True

    def pause(self) -> None:
        """The link has paused for as long as a person does between keys."""
        inbox = self._inbox
        last = handover(inbox.data, self.length, inbox.end)
        if last is not None:  # keep only what the keys mean, so that Ctrl-C can be held down
            inbox.end = self.length + 1 + len(last)
            inbox.data[inbox.end - 1] = last[0] if last else _CTRL_C
            inbox.data[self.length] = _CTRL_C
        elif self.length:
            self._listener.paused(bytes(inbox.data[: self.length]))

    def silence(self) -> bool:
        """The link has gone silent. False means that the inbox holds the start of a header."""
        history, data, end = self._history, self._inbox.data, self._inbox.end
        self._after_echo = False
        if self.length == end:
            if history.rested or end > _SPILL:
                return True
        elif only_keys(data, self.length, end):
            last = handover(data, self.length, end)
            # Straight after a frame they may be its spill, unless they are just mpremote's.
            mpremote = end - self.length == len(_MPREMOTE) and data.find(_MPREMOTE, 0, end) >= 0
            if last is not None and (history.rested or history.live_ms <= 0 or mpremote):
                self._listener.interrupt(last)
            else:
                self._stream.ignore(end)
        elif history.live_ms <= 0:
            return False
        self.length = 0
        self._inbox.drop(end)
        return True

    def _end_line(self) -> None:
        history = self._history
        try:
            line = bytes(self._inbox.data[: self.length]) if self.length else b""
        except MemoryError:  # the line is lost, but a Ctrl-C behind it must still be read
            self._inbox.drop(self.length + 1)
            self.length = 0
            raise
        comment = line.startswith(b"#")
        streaming = history.live_ms > 0 and not history.rested
        if streaming and line and not comment and max(line) > _LAST_ASCII:
            return self._noise()
        self._inbox.drop(self.length + 1)
        self.length = 0
        if line:  # the blank lines that a tty makes of CR LF belong to the echo before them
            self._after_echo = not comment and self._listener.is_echo(line)
        if not self._after_echo:
            self._listener.line(line)

    def _drop_raw_echo(self) -> bool:
        """A tty may echo a line's ending as ^M and ^J, and that would spoil the next line."""
        if self._inbox.data.find(b"^", 0, self.length) < 0:
            return False
        text = bytes(self._inbox.data[: self.length]).replace(b"^M", _SHOWN_END)
        # A person's comment may mention one of them.
        end = _SHOWN_END * 2 if text.startswith(b"#") else _SHOWN_END
        at = text.find(end)
        if at < 0 or (at > 0 and not self._listener.is_echo(text)):
            return False
        self._inbox.drop(at + len(end))
        self.length = 0
        self._after_echo = True
        return True

    def _shorten(self) -> None:
        """Keep enough of a long line to know that it is too long, and how it ends so far."""
        inbox = self._inbox
        excess = inbox.end - MAX_LINE - 1
        if excess > 0:
            self._stream.ignore(excess)
            inbox.remove(MAX_LINE // 2, MAX_LINE // 2 + excess)
            self.length = inbox.end

    def _noise(self) -> None:
        self.length = 0
        self._hunt().noise()
