"""Count frames of Glediator's own protocol: a 01, then pixels in which there is none.

With no header and no check, they cannot be told from damage until several have come. So they are
never shown, and are only counted among the bytes that a hunt skips.
"""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.stream import Stream

_START = b"\x01"
_LEAST = const(24)
_MOST = const(65536)  # no whole number of pixels


class Glediator:
    def __init__(self, stream: "Stream") -> None:
        self._stream = stream
        self._size = self._last_size = _MOST  # bytes since the last 01, and between the last two

    def count(self, data: bytearray, at: int, end: int) -> None:
        while at < end:
            start = data.find(_START, at, end)
            if start < 0:
                self._size = min(self._size + end - at, _MOST)
                return
            size = min(self._size + start - at, _MOST)
            if size < _LEAST and self._last_size < _LEAST:
                return  # a dim picture in another protocol, which is not worth the time
            if size == self._last_size and not size % 3:
                self._stream.reject("glediator")
            self._size, self._last_size, at = 0, size, start + 1
