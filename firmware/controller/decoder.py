"""Split one link's bytes into lines and frames. docs/streaming.md gives the rules.

The item being read is always moved to the start of the buffer. It is one of four things: a frame
(`_header` is set), bytes skipped in search of a header (`_hunting`), bytes held back because they
may be the late end of a frame (`_owed`), or a line of text.
"""

from array import array

from . import const
from .kernels.wire import add_awa, find_control, find_header, read_header
from .memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .links import Link
    from .session import Session

MAX_LINE = const(512)
_PAUSE_MS = const(20)  # longer than the gaps within one write, shorter than those between keys
_SILENCE_MS = const(100)
LIVE_MS = const(2500)  # Hyperion repeats a still picture only once a second

_SIZE = const(0xFFFFF)
_ADALIGHT = const(1)
_TPM2 = const(4)
_DMX = const(5)
_QUERY = const(6)
_INCOMPLETE = const(-1)
# For each kind of frame: the bytes before its channels, and the bytes after them.
_BEFORE = b"\x00\x06\x06\x06\x04\x05\x04"
_AFTER = b"\x00\x00\x03\x07\x01\x01\x01"


class Decoder:
    """Reads `link`, and tells `session` what it finds."""

    def __init__(self, link: "Link", session: "Session", max_channels: int) -> None:
        self._read = link.read
        self._session = session
        self._max_size = max_channels + 13
        self._buffer = bytearray(self._max_size + 8)  # and enough of the next item to tell its kind
        self._sums = array("I", (0, 0, 0, 0))
        self._start = self._end = 0  # of the bytes not yet dealt with
        self._hungry = True  # they lead nowhere without more
        self._scanned = 0  # how far the item has been searched
        self._header = self.size = 0  # of the frame being read
        self._last = 0  # the last good header
        self._steady = False  # the one before it was the same
        self._ledfx = 0  # a header known to count one pixel too many
        self._unchecked = 0  # the header of an Adalight frame that ends at `_start`
        self._hunting = self._suspect = self._complain = False
        self._window = 0  # bytes of the hunt in which only `_last` is believed
        self._owed = 0
        self._live_ms = 0
        self._quiet_ms = _SILENCE_MS
        self._rested = True  # nothing but text has come since the last silence

    def poll(self, elapsed_ms: int) -> bool:
        """Deal with at most one line or frame. False means that there was nothing to do."""
        if self._live_ms > 0:
            self._live_ms -= elapsed_ms
        buffer = self._buffer
        for turn in range(16):  # keep up with a frame that is arriving, but not for long
            count = 0
            if self._hungry:
                end = self._end
                count = self._read(buffer, end, min(len(buffer) - end, 1024))
                if not count:
                    if self._quiet_ms < _SILENCE_MS:
                        self._wait(elapsed_ms)
                    return turn > 0
                self._end = end + count
                self._quiet_ms = -1
            if self._frame() if self._header else self._next():
                self._hungry = self._start == self._end
                break
            self._hungry = True
            if count >= 256:
                break
        return True

    # `_next`, `_frame` and `_text` return False when they need more bytes.

    def _next(self) -> bool:
        if self._hunting:
            self._hunt()
        header = 0 if self._scanned else read_header(self._buffer, self._start, self._end)
        if header == _INCOMPLETE:
            return False
        if self._unchecked:
            if header <= 0:
                self._look_back()
            self._unchecked = 0
        if self._start:
            self._drop(self._start)
        if header > 0:
            self._owed = 0
            self._rested = False
            if header & _SIZE > self._max_size:
                return self._reject("length", 1)
            self._header = header
            self.size = (header & _SIZE) - (3 if header == self._ledfx else 0)
            sums = self._sums
            sums[0] = sums[1] = sums[2] = sums[3] = 0
            return self._frame()
        if self._owed:
            header = read_header(self._buffer, min(self._owed, self._end), self._end)
            if header == _INCOMPLETE:
                return False
            self._start = self._owed if header > 0 else 0
            self._owed = 0
            return True
        return self._noise() if header else self._text()

    def _frame(self) -> bool:
        buffer, end, size, header = self._buffer, self._end, self.size, self._header
        kind = header >> 20
        if kind == _ADALIGHT:
            if end < size:
                return False
            # With no end marker, the only sign of a short frame is the next header across its end.
            at = find_header(buffer, max(size - 5, 6), size, end, 0)
            if at < size:
                found = read_header(buffer, at, end)
                if found > 0 and at == (header & _SIZE) - 3:
                    self._ledfx, size = header, at
                elif found > 0:
                    return self._reject("cut", at)
                elif end > size or at == size - 3:
                    return False
        elif kind < _TPM2:
            sums = add_awa(buffer, 0, self._sums, min(end, size - 3))
            if end < size:
                return False
            if sums != buffer[size - 3] << 16 | buffer[size - 2] << 8 | buffer[size - 1]:
                return self._reject("checksum", 1)
        else:
            marker = 0x36 if kind == _TPM2 else 0xE7
            if header != self._last and self._overruns(marker):
                return self._reject("length", self._scanned)
            if end < size:
                return False
            if buffer[size - 1] != marker:
                return self._reject("end", 1)
        return self._accept(size)

    def _accept(self, size: int) -> bool:
        buffer, header, suspect = self._buffer, self._header, self._suspect
        kind = header >> 20
        self._start = size
        self._header = self.size = self._scanned = 0
        if kind == _QUERY:
            if not suspect:
                self._session.query(buffer[1])
            return True
        self._steady = header == self._last
        self._last = header
        self._live_ms = LIVE_MS
        if kind == _ADALIGHT:
            self._unchecked = header
        if self._hunting:
            # A new kind of frame found by hunting may be payload, and so may the text after it.
            self._hunting = suspect and not self._steady
            self._suspect = self._complain = False
            self._window = 0
        if kind != _DMX or not buffer[4]:  # other start codes do not carry levels
            first = _BEFORE[kind]
            self._session.frame(buffer, first, size - first - _AFTER[kind])
        return True

    def _overruns(self, marker: int) -> bool:
        """Whether the next frame starts inside this one, whose length must then be false."""
        buffer, stop = self._buffer, min(self._end, self.size)
        at = self._scanned or 1
        while True:
            self._scanned = at = find_header(buffer, at, stop, self._end, 1)
            found = read_header(buffer, at, self._end)
            if at == stop or found < 0:
                return False
            if self._suspect and found == self._last:
                return True
            if buffer[at - 1] == marker and -2 < (found & _SIZE) - at < 2:
                return True
            at += 1

    def _look_back(self) -> None:
        """If the last Adalight frame swallowed the next header, what follows is payload."""
        at = find_header(self._buffer, 6, self._start, self._end, 0)
        while at < self._start:
            if read_header(self._buffer, at, self._end) == self._unchecked:
                self._owed = at
                return
            at = find_header(self._buffer, at + 1, self._start, self._end, 0)

    def _reject(self, cause: str, resume: int) -> bool:
        if not self._suspect or self._header == self._last:
            self._session.rejected(cause)
        self._live_ms = LIVE_MS
        self._lose_track(resume)
        return True

    def _noise(self) -> bool:
        if self._live_ms > 0:
            return self._reject("noise", 0)
        self._complain = True
        self._lose_track(0)
        return True

    def _lose_track(self, resume: int) -> None:
        self._header = self.size = self._scanned = self._ledfx = 0
        self._hunting = self._suspect = True
        self._rested = False
        self._window = (self._last & _SIZE) - 2 - resume if self._steady else 0
        self._start = resume

    def _hunt(self) -> None:
        buffer, start, end = self._buffer, self._start, self._end
        at = find_header(buffer, start, end, end, 1)
        while at - start < self._window and 0 < read_header(buffer, at, end) != self._last:
            at = find_header(buffer, at + 1, end, end, 1)
        if at > start:
            self._suspect = True
            self._window = max(self._window - (at - start), 0)
        self._unchecked = 0
        self._drop(at)

    def _text(self) -> bool:
        buffer, end = self._buffer, self._end
        self._scanned = at = find_control(buffer, self._scanned, end)
        if at == end:
            self._scanned = self._end = min(end, MAX_LINE + 1)  # enough to know that it is too long
            return False
        if buffer[at] != 10 and buffer[at] != 13:
            # Ctrl-A to Ctrl-D count only if a silence follows them.
            if end - at < 32 and all(0 < key < 5 or key == 13 for key in buffer[at:end]):
                return False
            return self._noise()
        line = bytes(buffer[:at])
        if self._live_ms > 0 and line and line[0] != 35 and max(line) > 127:
            return self._noise()
        self._scanned = 0
        self._start = at + 1
        self._session.line(line)
        return True

    def _wait(self, elapsed_ms: int) -> None:
        # The count starts at the first empty read, so that a busy loop is not taken for a silence.
        before = self._quiet_ms
        self._quiet_ms = quiet = before + elapsed_ms if before >= 0 else 0
        typed = self._scanned and not self._header and self._live_ms <= 0
        if typed and before < _PAUSE_MS <= quiet:
            self._session.paused(bytes(self._buffer[: self._scanned]))
        if quiet >= _SILENCE_MS:
            self._silence()

    def _silence(self) -> None:
        self._drop(self._start)
        end, size, owed, scanned = self._end, self.size, self._owed, self._scanned
        keep = False
        if self._header >> 20 == _ADALIGHT and (end >= size or end == (self._header & _SIZE) - 3):
            self._accept(min(end, size))
        elif self._header:
            self._reject("cut", 0)
            self._owed = size - end
        elif self._hunting:
            if self._complain:
                self._session.noise()
        elif owed and end:
            self._owed = 0
            if end != owed or self._live_ms <= 0:
                return self._reconsider(0)
        elif scanned == end:
            keep = self._rested or end > 2  # a byte or two just after a frame spilled from it
        elif self._buffer[scanned] < 5:
            keys = bytes(self._buffer[scanned:end])
            if b"\x03" in keys and (self._rested or self._live_ms <= 0 or keys == b"\x03\r\x01"):
                self._session.interrupt(b"\x01" if keys[-1] == 1 else b"")
        elif self._live_ms <= 0:
            return self._reconsider(1)  # it only looked like the start of a header
        if not keep:
            self._start = self._end = self._scanned = 0
        self._hunting = self._suspect = self._complain = False
        self._ledfx = self._unchecked = 0
        self._rested = True

    def _reconsider(self, scanned: int) -> None:
        self._scanned = scanned
        self._hungry = False
        self._quiet_ms = -1

    def _drop(self, count: int) -> None:
        self._end -= count
        self._start = 0
        if count and self._end:
            copy(self._buffer, self._buffer, 0, count, self._end)
