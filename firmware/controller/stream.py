"""Where frames land, and the count of those shown and rejected."""

from . import const

_WRAP = const(0x3FFFFFFF)  # larger numbers would allocate


class Stream:
    def __init__(self, first_channel: int, channels: int) -> None:
        self.skip = first_channel - 1
        self.channels = channels
        self.max_channels = max(4800, self.skip + channels)
        self.live_ms = 0  # how much longer the stream counts as flowing
        self.clear()

    def clear(self) -> None:
        self.frames = self.fps = self._counted = self._counted_ms = 0
        self.rejected = {"cut": 0, "checksum": 0, "end": 0, "length": 0, "noise": 0}

    def reject(self, cause: str) -> None:
        self.rejected[cause] = self.rejected[cause] + 1 & _WRAP

    def tick(self, elapsed_ms: int) -> None:
        self.live_ms = max(self.live_ms - elapsed_ms, 0)
        self._counted_ms += elapsed_ms
        if self._counted_ms >= 1000:
            frames, ms = self.frames - self._counted, self._counted_ms
            self.fps = (frames * 1000 + ms // 2) // ms
            self._counted = self.frames = self.frames % 1_000_000_000
            self._counted_ms = 0
