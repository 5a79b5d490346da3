"""What each pixel should look like: its colour, then effects over it, then a fade into that."""

from array import array

from controller import const
from controller.console import words as parse
from controller.errors import Refused
from controller.kernels import effects
from controller.kernels.paint import blend, fill, find_edge, mark, paint, start_fades
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

EFFECTS = sorted(name for name in dir(effects) if name[0] != "_" and name != "const")
_MOST_EFFECTS = const(16)  # the bits of a `_cover` entry
_ALL = const(0xFFFF)


class _Effect:
    def __init__(self, bit: int, settings: "dict[str, Any]", age_ms: int) -> None:
        self.bit = bit
        self.settings = settings
        self.draw = getattr(effects, settings["name"])
        self.spans = array("H", settings["pixels"])
        self.count = parse.total(settings["pixels"])
        self.color = settings["color"]
        self.period_ms = settings["period"]
        self.duration_ms = settings["duration"]
        self.age_ms = age_ms


class Canvas:
    """Ranges of pixels are given as `spans`, the form that `parse.pixels` returns."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.colors = bytearray(3 * count)  # as set or streamed
        self.shown = self.colors  # or `_mixed`, while anything moves
        self.changed = True
        self.moving = False
        self.pending_ms = 0  # time that has passed since `shown` was drawn
        self.streamed = 0  # pixels that a stream has taken from the effects
        self.claimed = False  # an effect has been started since its last frame
        self._effects: list[_Effect] = []  # the latest, which is on top, first
        self._mixed = bytearray(3 * count)
        self._origins = bytearray(3 * count)
        self._fades = array("I", bytearray(8 * count))  # milliseconds left, and in all
        self.fading = self._drawing = False
        self._cover = array("H", bytearray(2 * count))  # a bit for each effect on the pixel

    def set(self, spans: "list[int]", color: int, fade_ms: int) -> None:
        self._fade(spans, fade_ms)
        for first, end in parse.pairs(spans):
            fill(self.colors, first, end, color)
        self.stop(spans)

    def cede(self, pixels: int) -> None:
        """A frame has been written into `colors`: its pixels leave their fades and effects."""
        self.claimed = False
        if pixels > self.streamed:
            self.streamed = pixels
        if pixels == self.count:
            self.shown = self.colors
        if self.fading:
            start_fades(self._fades, 0, pixels, 0, 0)
            self.fading = pixels < self.count

    def start(self, settings: "dict[str, Any]") -> None:
        """Start an effect. One with a duration lies over what is there; others replace it."""
        spans, timed = settings["pixels"], settings["duration"]
        # The bits that will still be in use: those on the pixels that this effect leaves alone.
        used = pixel = 0
        for first, end in sorted(parse.pairs([] if timed else spans)):
            used |= mark(self._cover, pixel, first, _ALL, 0)
            pixel = max(pixel, end)
        used |= mark(self._cover, pixel, self.count, _ALL, 0)
        if used == _ALL:
            raise Refused("limit", "%d effects are running; stop one" % _MOST_EFFECTS)
        self.stop([] if timed else spans)
        self._fade(spans, 0)
        self._add(~used & used + 1, settings, spans)

    def stop(self, spans: "list[int]") -> None:
        if self._effects:
            self._mark(spans, 0, 0)
            used = mark(self._cover, 0, self.count, _ALL, 0)
            self._effects = [effect for effect in self._effects if effect.bit & used]
        self.changed = True

    def running(self) -> "list[_Effect]":
        return [effect for effect in self._effects if effect.bit]

    def describe_effects(self) -> "Iterator[dict[str, Any]]":
        """The effects, lowest first, each with the ranges that it is still `on`."""
        for effect in reversed(self.running()):
            edges: list[int] = []
            edge = find_edge(self._cover, 0, self.count, effect.bit, 0)
            while edge < self.count or len(edges) % 2:
                edges.append(edge)
                edge = find_edge(self._cover, edge, self.count, effect.bit, len(edges) % 2)
            yield dict(effect.settings, on=edges)

    def restore_effect(self, settings: "dict[str, Any]") -> None:
        """Add one of those to a canvas that has only such effects, cut to fit."""
        for key in ("pixels", "on"):
            settings[key] = [min(edge, self.count) for edge in settings[key]]
        if settings["name"] in EFFECTS and parse.total(settings["on"]):
            self._add(1 << len(self._effects), settings, settings.pop("on"))

    def draw(self) -> bytearray:
        """Move everything on by `pending_ms`, and return the picture."""
        self.changed = False
        elapsed_ms, self.pending_ms = self.pending_ms, 0
        if not (self.fading or self._drawing):
            self.moving = False
            self.shown = self.colors
            return self.colors
        self.shown = shown = self._mixed
        copy(shown, self.colors, 0, 0, len(shown))
        above = 0
        for effect in self._effects:
            if not effect.bit:
                continue
            effect.age_ms += elapsed_ms
            if not effect.duration_ms:
                effect.age_ms %= effect.period_ms * 256
            elif effect.age_ms >= effect.duration_ms:
                mark(self._cover, 0, self.count, ~effect.bit, 0)
                effect.bit = 0  # `stop` drops it later: a list cannot shrink with the heap locked
            if effect.bit and self.streamed < self.count:
                self._paint(effect, above)
            above |= effect.bit
        if self.fading:
            self.fading = bool(blend(shown, 0, self._origins, self._fades, self.count, elapsed_ms))
        self._drawing = above != 0
        self.moving = self.fading or self._drawing
        return shown

    def _paint(self, effect: _Effect, above: int) -> None:
        age_ms, period_ms = effect.age_ms, effect.period_ms
        phase = (age_ms // period_ms & 255) << 10 | age_ms % period_ms * 1024 // period_ms
        paint(
            self._mixed, self._cover, effect.spans, effect.count, effect.bit, above,
            self.streamed, effect.draw, phase, effect.color,
        )  # fmt: skip

    def _add(self, bit: int, settings: "dict[str, Any]", spans: "list[int]") -> None:
        self._effects.insert(0, _Effect(bit, settings, -self.pending_ms))
        self._mark(spans, _ALL, bit)
        self.changed = self._drawing = self.claimed = True

    def _fade(self, spans: "list[int]", fade_ms: int) -> None:
        """Note where the pixels fade from; or, with no time, end their fades."""
        if fade_ms or self.fading:
            self.fading = True
            for first, end in parse.pairs(spans):
                copy(self._origins, self.shown, 3 * first, 3 * first, 3 * (end - first))
                start_fades(self._fades, first, end, fade_ms and fade_ms + self.pending_ms, fade_ms)

    def _mark(self, spans: "list[int]", keep: int, add: int) -> None:
        for first, end in parse.pairs(spans):
            mark(self._cover, first, end, keep, add)
