"""Where frames land, and the count of those shown and rejected."""

from controller import const
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.light.canvas import Canvas
    from controller.output.pipeline import Output

LIVE_MS = const(2500)  # Hyperion repeats a still picture only once a second
_WRAP = const(1_000_000_000)  # larger counts would soon allocate


class Stream:
    def __init__(self, first_channel: int, canvas: "Canvas", output: "Output") -> None:
        self.skip = first_channel - 1
        self.max_channels = max(4800, self.skip + 3 * canvas.count)
        self.live_ms = 0  # how much longer the stream counts as flowing
        self._route = 3 * canvas.count, canvas, output.show
        self.clear()

    def clear(self) -> None:
        self.frames = self.fps = self._counted = self._counted_ms = 0
        self.rejected = {"cut": 0, "checksum": 0, "end": 0, "length": 0, "noise": 0}

    def show(self, values: "Any", count: int, awaited: bool) -> None:
        """Show `count` channels from this board's first on. `awaited` means there is no backlog."""
        channels, canvas, show = self._route
        if count >= channels:
            show(values, awaited)  # nothing of the canvas is left to see, so it can follow
            copy(canvas.colors, values, 0, 0, channels)
            canvas.cede(channels // 3)
        elif count > 0:
            copy(canvas.colors, values, 0, 0, count)
            canvas.cede((count + 2) // 3)
            show(canvas.draw())
        self.frames += 1
        self.live_ms = LIVE_MS

    def reject(self, cause: str) -> None:
        self.rejected[cause] = (self.rejected[cause] + 1) % _WRAP

    def tick(self, elapsed_ms: int) -> None:
        self.live_ms -= elapsed_ms if elapsed_ms < self.live_ms else self.live_ms
        self._counted_ms = ms = self._counted_ms + elapsed_ms
        if ms >= 1000:
            self.fps = ((self.frames - self._counted) * 1000 + ms // 2) // ms
            self._counted = self.frames = self.frames % _WRAP
            self._counted_ms = 0
