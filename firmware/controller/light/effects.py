"""One layer's running effects, and the channels that each of them still has."""

from array import array

from controller import const
from controller.errors import Refused
from controller.kernels import effects as built_in
from controller.kernels.paint import mark, paint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from controller.light.places import Selection

    Spans = Sequence[tuple[int, int, bool]]

MOST_EFFECTS = const(16)  # the bits of a `cover` word
_EVERY_BIT = const(0xFFFF)
PHASES = const(1024)  # in one period
_PERIODS = const(256)  # before the phase wraps


class Shapes:
    """The effects that can be started, by name, and what all layers need to draw them."""

    def __init__(self, on_fault: "Callable[[str, Any], None]") -> None:
        names = [name for name in dir(built_in) if name[0] != "_" and name != "const"]
        self.by_name: dict[str, Any] = {name: getattr(built_in, name) for name in names}
        self.on_fault = on_fault
        self.ramp = bytearray(256)

    def follow_gamma(self, gamma: float) -> None:
        """A level looks even to the eye when squared. The ramp adds what gamma leaves undone."""
        for level in range(256):
            if gamma == 1:
                self.ramp[level] = level * (level + 1) >> 8
            else:
                self.ramp[level] = (
                    level if gamma >= 2 else round(255 * (level / 255) ** (2 / gamma))
                )


class Effect:
    def __init__(
        self, name: str, selection: "Selection", color: int, period_ms: int, duration_ms: int
    ) -> None:
        self.name = name
        self.runs = selection.runs
        self.strides = selection.strides()
        self.count = selection.count
        self.color = color
        self.period_ms = period_ms
        self.duration_ms = duration_ms  # 0 is for ever
        self.shape: Any = None
        self.age_ms = self.phase = 0
        self.bit = 0  # its bit in `cover`; 0 once it has ended
        self.above = 0  # the bits of the effects that lie over it

    def advance(self, elapsed_ms: int) -> bool:
        """False means that its time is up."""
        period_ms = self.period_ms
        self.age_ms = age_ms = self.age_ms + elapsed_ms
        self.phase = (
            age_ms // period_ms % _PERIODS * PHASES + age_ms % period_ms * PHASES // period_ms
        )
        if self.duration_ms:
            return age_ms < self.duration_ms
        self.age_ms %= period_ms * _PERIODS
        return True


class Effects:
    def __init__(self, channels: int, shapes: Shapes) -> None:
        self._shapes = shapes
        self._effects: list[Effect] = []  # the latest, which is on top, first
        self.cover = array("H", bytearray(2 * channels))  # a bit for each effect on the channel
        self.bits = 0  # of the effects that are running
        self.hidden = 0  # how many channels, from the first, a stream has taken

    def running(self) -> "list[Effect]":
        """The lowest first."""
        return [effect for effect in reversed(self._effects) if effect.bit]

    def start(self, effect: Effect, spans: "Spans", replace: bool) -> None:
        """Lay an effect over the others on `spans`, or put it in their place."""
        staying = self._bits_outside(spans) if replace and self.bits else self.bits
        if staying == _EVERY_BIT:
            raise Refused("limit", "%d effects are running on this layer; stop one" % MOST_EFFECTS)
        effects = [effect] + [other for other in self._effects if other.bit & staying]
        effect.shape = self._shapes.by_name[effect.name]
        effect.bit = 1
        while effect.bit & staying:
            effect.bit <<= 1
        for first, end, _ in spans:
            mark(self.cover, first, end, 0 if replace else _EVERY_BIT, effect.bit)
        self._effects = effects
        self.bits = staying | effect.bit

    def stop(self, spans: "Spans") -> None:
        if self.bits:
            for first, end, _ in spans:
                mark(self.cover, first, end, 0, 0)
            self.bits = mark(self.cover, 0, len(self.cover), _EVERY_BIT, 0)
            self._effects = [effect for effect in self._effects if effect.bit & self.bits]

    def advance(self, elapsed_ms: int) -> None:
        for effect in self._effects:
            if effect.bit and not effect.advance(elapsed_ms):
                self._end(effect)

    def draw(self, picture: bytearray) -> None:
        above = 0
        for effect in self._effects:
            if effect.bit:
                effect.above = above
                self._paint(effect, picture)
                above |= effect.bit

    def _paint(self, effect: Effect, picture: bytearray) -> None:
        try:
            paint(picture, self.cover, effect, self._shapes.ramp, self.hidden)
        except (Exception, SystemExit) as error:  # an app's effect can fail
            self._end(effect)
            self._shapes.on_fault(effect.name, error)

    def _end(self, effect: Effect) -> None:
        """It stays in the list until a command rebuilds that, since a frame must not allocate."""
        self.bits = mark(self.cover, 0, len(self.cover), ~effect.bit, 0)
        effect.bit = 0

    def _bits_outside(self, spans: "Spans") -> int:
        bits = at = 0
        for first, end, _ in sorted(spans):
            bits |= mark(self.cover, at, first, _EVERY_BIT, 0)
            at = max(at, end)
        return bits | mark(self.cover, at, len(self.cover), _EVERY_BIT, 0)
