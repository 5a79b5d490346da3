"""Where streamed frames land, and the count of those shown and rejected."""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.light.lights import Lights
    from controller.output.pipeline import Output

_LIVE_MS = const(2500)  # Hyperion repeats a still picture only once a second
_FLOWING_MS = const(250)  # a newly started effect waits this long, to see whether frames still flow
_LONGEST_GLIDE_MS = const(100)
_LONGEST_QUIET_MS = const(100_000_000)  # more than a day, and still a small integer
_WRAP = const(1_000_000_000)  # larger counts would soon allocate


class Stream:
    def __init__(self, settings: "dict[str, Any]", lights: "Lights", output: "Output") -> None:
        self._lights = lights
        self._output = output
        self.channels = lights.places.channels
        self._hold_ms = settings.get("hold_ms", _LIVE_MS) or _LONGEST_QUIET_MS + 1
        self.smooth = settings.get("smooth", False)
        self.greeting = settings.get("greeting", False)
        self._dithers = output.fractions is not None
        self.skip = settings["first_channel"] - 1
        self.max_channels = max(4800, self.skip + self.channels)
        self.arrived = False  # set by each sound frame, even one for other boards only
        self.live_ms = 0  # how much longer the stream counts as flowing
        self._quiet_ms = _LONGEST_QUIET_MS  # since the last frame, as the chores count it
        self._gap_ms = _LONGEST_GLIDE_MS  # the same to the millisecond, for `smooth`
        self.clear()

    def clear(self) -> None:
        self.frames = self.fps = self._counted = self._counted_ms = 0
        self.rejected: dict[str, int] = {}  # by cause
        self.ignored = 0  # bytes that were no frame and no line

    def show(self, values: "Any", count: int) -> None:
        """Show `count` channels from this board's first on."""
        self.arrived = True
        lights = self._lights
        # While anything moves, a dithering output holds fractions that only drawing clears.
        drawn = self.smooth or lights.covered or lights.changed or (self._dithers and lights.moving)
        if count >= self.channels and not drawn:
            self._output.show(values)  # nothing else is to be seen, so the rest can follow
            lights.note_sent_frame(values)
        elif count > 0:
            self._mix_in(values, min(count, self.channels))
        else:
            return self.reject("short")
        lights.claimed = False
        self.frames += 1
        self.live_ms = _LIVE_MS
        self._quiet_ms = 0

    def reject(self, cause: str) -> None:
        self.rejected[cause] = (self.rejected.get(cause, 0) + 1) % _WRAP

    def ignore(self, count: int) -> None:
        self.ignored = (self.ignored + count) % _WRAP

    def time_gap(self, elapsed_ms: int) -> bool:
        """With `smooth`, the loop calls this on every pass."""
        self._gap_ms = min(self._gap_ms + elapsed_ms, _LONGEST_GLIDE_MS)
        return False

    def tick(self, elapsed_ms: int) -> None:
        self.live_ms = max(self.live_ms - elapsed_ms, 0)
        self._quiet_ms = min(self._quiet_ms + elapsed_ms, _LONGEST_QUIET_MS)
        if self._quiet_ms >= self._hold_ms or (
            self._lights.claimed and self._quiet_ms >= _FLOWING_MS
        ):
            self.let_go()
        self._counted_ms = ms = self._counted_ms + elapsed_ms
        if ms >= 1000:
            self.fps = ((self.frames - self._counted) * 1000 + ms // 2) // ms
            self._counted = self.frames = self.frames % _WRAP
            self._counted_ms = 0

    def let_go(self) -> None:
        """Stop hiding the base's effects, and what plays on it."""
        self._lights.base_effects.hidden = 0

    def _mix_in(self, values: "Any", count: int) -> None:
        lights = self._lights
        if self.smooth and self._gap_ms:
            lights.glide_to_frame(0, values, count, self._gap_ms)
            self._gap_ms = 0
        else:
            lights.take_frame(lights.base, values, count)
        lights.base_effects.hidden = max(lights.base_effects.hidden, count)
        if not lights.is_half_made():
            lights.render()
