"""The ESP32's console, which always claims to have room for a write."""

from time import ticks_diff, ticks_ms

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.links.console import ConsoleLink

_STALL_MS = const(400)
_SILENCE_MS = const(2000)  # longer than any gap in a stream
# The console is also UART 0, at 115200 baud. A write to its full FIFO sleeps for 10 ms.
_FIFO = const(112)  # of its 128 bytes, as the clock may tick just after a write
_BYTES_A_MS = const(11)


class StallGuard:
    """Keeps a host that does not read from costing 500 ms a byte, on the USB port of an S2 or S3.

    Only a stall shows that nobody reads. After one, nothing is written until the host speaks after
    a silence, as a program that has just opened the port does.
    """

    has_repl = True

    def __init__(self, console: "ConsoleLink") -> None:
        self._console = console
        self.follow = console.follow
        self._stalled = False
        self._heard = self._paced = ticks_ms()
        self._room = _FIFO

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        count = self._console.read(buffer, at, limit)
        if count and self._stalled:
            now = ticks_ms()
            self._stalled = 0 <= ticks_diff(now, self._heard) < _SILENCE_MS
            self._heard = now
        return count

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        now = ticks_ms()
        idle_ms = min(abs(ticks_diff(now, self._paced)), _FIFO)
        self._room = min(self._room + idle_ms * _BYTES_A_MS, _FIFO)
        self._paced = now
        sent = 0
        while sent < min(count, self._room) and not self._stalled:
            start = ticks_ms()
            written = self._console.write(buffer, at + sent, 1)
            self._heard = ticks_ms()
            self._stalled = ticks_diff(self._heard, start) >= _STALL_MS
            if self._stalled or not written:
                break
            sent += 1
        self._room -= sent
        return sent

    def close(self) -> None:
        pass
