"""A fade of the brightness."""

from controller import const
from controller.kernels.blend import weigh

_WHOLE = const(4096)  # as `weigh` counts


class Dimming:
    """Levels are in thousandths."""

    def __init__(self, origin: int, target: int, fade_ms: int) -> None:
        self.level = self._origin = origin
        self.over = False
        self._target = target
        self._fade_ms = self._left_ms = fade_ms

    def advance(self, elapsed_ms: int) -> None:
        self._left_ms = max(self._left_ms - elapsed_ms, 0)
        weight = weigh(self._left_ms, self._fade_ms)
        self.level = self._target + (self._origin - self._target) * weight // _WHOLE
        self.over = not self._left_ms
