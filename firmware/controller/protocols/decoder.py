"""Split one link's bytes into lines and frames. docs/streaming.md gives the rules.

The item being read is always moved to the start of the buffer. It is one of four things: a frame
(`_header` is set), bytes skipped in search of a header (`_hunting`), bytes held back because they
may be the late end of a frame (`_owed`), or a line of text.
"""

from array import array

from controller import const
from controller.kernels.wire import find_control, find_header, read_header
from controller.light.stream import LIVE_MS
from controller.platform import THUMB
from controller.platform.memory import copy

if THUMB:
    from controller.kernels.awa_thumb import add_awa
else:
    from controller.kernels.awa import add_awa

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.console.session import Session
    from controller.light.stream import Stream
    from controller.links import Link

MAX_LINE = const(512)
_PAUSE_MS = const(20)  # longer than the gaps within one write, shorter than those between keys
_SILENCE_MS = const(100)
_DOUBT_MS = const(500)  # of nothing but text, which ends a hunt; longer than any frame takes

# As `kernels.wire.read_header` tells them.
_SIZE = const(0xFFFFF)
_ADALIGHT = const(1)
_TPM2 = const(4)
_DMX = const(5)
_QUERY = const(6)
_INCOMPLETE = const(-1)


class Decoder:
    """Reads `link`, and gives frames to `stream` and all else to `session`."""

    def __init__(self, link: "Link", session: "Session", stream: "Stream") -> None:
        self._stream = stream
        self._session = session
        self._room = stream.max_channels + 13 + 8  # and enough of the next item to tell its kind
        self._buffer = buffer = bytearray(self._room)
        self._sums = sums = array("I", (0, 0, 0, 0))
        # For each kind: where this board's channels start, and how many bytes are not those.
        self._layouts = [
            (memoryview(buffer)[before + stream.skip :], before + stream.skip + after)
            for before, after in ((6, 0), (6, 0), (6, 3), (6, 7), (4, 1), (5, 1), (4, 1))
        ]
        self.burst = getattr(link, "burst", 1)
        self._route = buffer, link.read, self.burst, sums, stream.show
        self._start = self._end = 0  # of the bytes not yet dealt with
        self._hungry = True  # they lead nowhere without more
        self._shown = False  # the last item was a frame
        self._awaited = True  # the link has run dry since the last frame
        self._scanned = 0  # how far the item has been searched
        self._header = self._size = 0  # of the frame being read
        self._last = 0  # the last good header
        self._steady = False  # the one before it was the same
        self._ledfx = 0  # a header known to count one pixel too many
        self._unchecked = 0  # the header of an Adalight frame that ends at `_start`
        self._hunting = False
        self._suspect = False  # bytes were skipped to reach this header
        self._complain = False  # they came outside a stream, so a person may be owed an error
        self._window = 0  # bytes of the hunt in which only `_last` is believed
        self._doubt_ms = 0  # since the hunt last skipped a byte that is not text
        self._owed = 0  # bytes that the last frame lacked
        self._live_ms = 0  # how much longer this link counts as streaming
        self._quiet_ms = _SILENCE_MS  # since the link ran dry; -1 until it does
        self._rested = True  # nothing but text has come since the last silence

    def poll(self, elapsed_ms: int) -> bool:
        """Deal with one line or frame; on a fast link, up to three frames. False means idle."""
        if self._live_ms > 0:
            self._live_ms -= elapsed_ms
        if self._hunting:
            self._doubt_ms += elapsed_ms
        buffer, read, burst, _, _ = self._route
        turn = 0
        while True:
            if self._hungry:
                end = self._end
                # A short first read leaves little to move when the item goes to the buffer's start.
                limit = 64 if end == self._start else 1024
                room = self._room - end
                count = read(buffer, end, limit if limit < room else room)
                if not count:
                    self._awaited = True
                    if self._quiet_ms < _SILENCE_MS:
                        self._wait(elapsed_ms)
                    return turn > 0
                self._end = end + count
                self._quiet_ms = -1
            self._shown = False
            done = self._header or self._next()
            if self._header:
                done = self._frame()
            self._hungry = not done or self._start == self._end
            turn += 16
            if turn >= burst or not self._shown:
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
            if header & _SIZE > self._room - 8:
                return self._reject("length", 1)
            self._header = header
            self._size = (header & _SIZE) - (3 if header == self._ledfx else 0)
            if _ADALIGHT < header >> 20 < _TPM2:
                sums = self._sums
                sums[0] = sums[1] = sums[2] = sums[3] = 0
            return True
        if self._live_ms <= 0:
            self._owed = 0
        if self._owed:
            header = read_header(self._buffer, min(self._owed, self._end), self._end)
            if header == _INCOMPLETE:
                return False
            self._start = self._owed if header > 0 else 0
            self._owed = 0
            return True
        return self._noise() if header else self._text()

    def _frame(self) -> bool:
        """What can be is done before the last byte comes, or after the frame is shown."""
        buffer, read, turns, sums, show = self._route
        end, size, header = self._end, self._size, self._header
        kind = header >> 20
        values, spare = self._layouts[kind]
        awa = _ADALIGHT < kind < _TPM2
        marker = 0x36 if kind == _TPM2 else 0xE7
        doubtful = kind >= _TPM2 and header != self._last
        count = 1
        while True:
            if awa and count:
                add_awa(buffer, sums, end if end < size - 3 else size - 3)
            turns -= 1
            if end >= size or not turns:
                break
            count = read(buffer, end, size + 5 - end)
            end += count
        self._end = end
        if doubtful and self._overruns(marker):
            return self._reject("length", self._scanned)
        if end < size:
            return False
        if awa:
            ext = sums[2] % 255
            if (
                buffer[size - 3] != sums[0] % 255
                or buffer[size - 2] != sums[1] % 255
                or buffer[size - 1] != (0xAA if ext == 0x41 else ext)
            ):
                return self._reject("checksum", 1)
        elif kind == _ADALIGHT:
            # With no end marker, the only sign of a short frame is the next header across its end.
            at = find_header(buffer, size - 5 if size > 11 else 6, size, end, 0)
            if at < size:
                found = read_header(buffer, at, end)
                if found > 0 and at == (header & _SIZE) - 3:
                    self._ledfx, size = header, at
                elif found > 0:
                    return self._reject("cut", at)
                elif end > size or at <= size - 3:
                    return False
        elif buffer[size - 1] != marker:
            return self._reject("end", 1)
        try:
            if kind < _DMX or (kind == _DMX and not buffer[4]):  # other start codes hold no levels
                show(values, size - spare, self._awaited)
            elif kind == _QUERY and not self._suspect:
                self._session.query(buffer[1])
        finally:
            self._accept(size)
        return True

    def _accept(self, size: int) -> None:
        header = self._header
        kind = header >> 20
        self._start = size
        if size == self._end and kind != _ADALIGHT:
            self._start = self._end = 0  # which spares the next item its move
        self._header = self._size = self._scanned = 0
        if kind != _QUERY:
            self._shown, self._awaited = True, False
            self._steady = header == self._last
            self._last = header
            self._live_ms = LIVE_MS
            if kind == _ADALIGHT:
                self._unchecked = header
            if self._hunting:
                # A new kind of frame found by hunting may be payload, and so may the text after it.
                self._hunting = self._suspect and not self._steady
                self._suspect = self._complain = False
                self._window = 0

    def _overruns(self, marker: int) -> bool:
        """Whether the next frame starts inside this one, whose length must then be false."""
        buffer, stop = self._buffer, min(self._end, self._size)
        at = self._scanned or 1
        while True:
            self._scanned = at = find_header(buffer, at, stop, self._end, 1)
            found = read_header(buffer, at, self._end)
            if at == stop or found < 0:
                return False
            # A header found by hunting may be payload, so it yields to any likelier one.
            likely = found == self._last or found >> 20 < _TPM2 or buffer[at - 1] in (0x36, 0xE7)
            if self._suspect and likely:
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
            self._stream.reject(cause)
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
        self._header = self._size = self._scanned = self._ledfx = 0
        self._hunting = self._suspect = True
        self._doubt_ms = 0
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
            self._weigh_text(start, at)
        self._unchecked = 0
        self._drop(at)

    def _weigh_text(self, at: int, end: int) -> None:
        """End the hunt at a line ending, if a host that never pauses has long sent only text."""
        buffer = self._buffer
        at = find_control(buffer, at, end)
        while at < end and buffer[at] in (10, 13):
            at = find_control(buffer, at + 1, end)
        if at < end:
            self._doubt_ms = 0
        elif self._doubt_ms >= _DOUBT_MS and buffer[end - 1] in (10, 13):
            self._end_hunt()

    def _end_hunt(self) -> None:
        if self._complain:
            self._session.noise()
        self._hunting = self._suspect = self._complain = False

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
        if self._live_ms > 0 and not self._rested and line and line[0] != 35 and max(line) > 127:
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
        if quiet >= _PAUSE_MS and self._owed and self._start < self._end != self._owed:
            self._owed = 0  # too many bytes or too few to be the rest of the frame
            return self._reconsider(0)
        if typed and before < _PAUSE_MS <= quiet:
            self._session.paused(bytes(self._buffer[: self._scanned]))
        if quiet >= _SILENCE_MS:
            self._silence()

    def _silence(self) -> None:
        self._drop(self._start)
        end, size = self._end, self._size
        scanned = self._scanned
        keep = False
        declared = self._header & _SIZE
        if self._header >> 20 == _ADALIGHT and (end >= size or end == declared - 3):
            values, spare = self._layouts[_ADALIGHT]
            self._owed = max(size - end, 0)
            self._accept(min(end, size))
            self._stream.show(values, min(end, size) - spare, True)
        elif self._header:
            self._reject("cut", 0)
            self._owed = size - end
        elif self._hunting:
            self._end_hunt()
        elif self._owed and end:
            self._owed = 0  # `_wait` has found that they are the rest of the frame
        elif scanned == end:
            keep = self._rested or end > 2  # a byte or two just after a frame spilled from it
        elif self._buffer[scanned] < 5:
            keys = bytes(self._buffer[scanned:end])
            # Up to three Ctrl-Cs, as a person or an editor sends, then perhaps mpremote's Ctrl-A.
            knock = b"\x03" in keys and keys.replace(b"\r", b"") in b"\x03\x03\x03\x01"
            if knock and (self._rested or self._live_ms <= 0 or keys == b"\x03\r\x01"):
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
