"""The stack of layers, and when its picture is drawn and sent."""

from controller import const
from controller.errors import Refused
from controller.light.layer import Layer
from controller.platform.memory import copy
from controller.platform.stopwatch import Stopwatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.light.effects import Effect, Shapes, Spans
    from controller.light.places import Places
    from controller.output.pipeline import Output

LAYERS = const(4)
_FRAME_MS = const(8)
_MOST_DEFERRED_MS = const(50)


class Lights:
    """Each change gets the memory that it needs first, so that a refusal changes nothing."""

    def __init__(
        self, places: "Places", output: "Output", shapes: "Shapes", ticks_ms: "Any"
    ) -> None:
        self.places = places
        self.shapes = shapes
        self._output = output
        self.base = Layer(places.channels, True, output.fractions)
        self.base_effects = self.base.need_effects(shapes)
        self.layers: list[Layer | None] = [self.base] + [None] * (LAYERS - 1)
        self._mixed = bytearray(places.channels)
        self._dimming: Any = None  # a fade of the brightness
        self._clock = Stopwatch(ticks_ms)  # its own, so that a fade starts when its command does
        self._waited_ms = 0  # since the last picture
        self.changed = True  # the picture must be drawn at once
        self.moving = False  # and again every few milliseconds
        self.covered = False  # a layer above the base is in use
        self.deferred = False  # more changes that belong to the same picture are about to come
        self.overdue = False  # they have gone on for so long that some were drawn
        self.claimed = False  # an effect or a play has begun on the base since the last frame
        shapes.follow_gamma(output.gamma)

    def prepare(
        self, number: int, colors: bool = False, fades: bool = False, effects: bool = False
    ) -> Layer:
        """A layer, with the buffers for what is about to be done on it."""
        try:
            layer = self.layers[number] or Layer(len(self._mixed), False, self._output.fractions)
            if colors:
                layer.need_colors()
            if fades:
                layer.need_fades()
            if effects:
                layer.need_effects(self.shapes)
        except MemoryError:
            raise Refused("limit", "there is no memory for layer %d" % number)
        self.layers[number] = layer
        return layer

    def set(self, number: int, spans: "Spans", color: int, fade_ms: int = 0) -> None:
        layer = self.prepare(number, colors=True, fades=fade_ms > 0)
        slot = self._begin_fade(layer, number, spans, fade_ms)
        layer.set(spans, color)
        if slot:
            layer.fade_covered(slot, spans)

    def clear(self, number: int, spans: "Spans", fade_ms: int = 0, top: int = 0) -> int:
        """Uncover what lies beneath; on the base that is black. Return the fade's slot, or 0."""
        if not self.layers[number]:
            return 0
        layer = self.prepare(number, fades=fade_ms > 0)
        slot = self._begin_fade(layer, max(top, number), spans, fade_ms)
        if slot:
            layer.fade_covered(slot, spans)
        layer.clear(spans)
        return slot

    def clear_all(self, fade_ms: int = 0) -> None:
        """Empty every layer. The base fades out from the whole picture, if there is memory to."""
        spans = self.places.everything().spans
        try:
            self.clear(0, spans, fade_ms, LAYERS - 1)
        except Refused:
            self.clear(0, spans)
        for number in range(1, LAYERS):
            self.clear(number, spans)

    def start_effect(self, number: int, effect: "Effect", spans: "Spans") -> None:
        """One with a duration lies over what is there. Others replace it."""
        self.add_effect(number, effect, spans, not effect.duration_ms)
        self._begin_fade(self.prepare(number), number, spans, 0)

    def add_effect(self, number: int, effect: "Effect", spans: "Spans", replace: bool) -> None:
        """The same, beneath any fades that are running."""
        effects = self.prepare(number, effects=True).need_effects(self.shapes)
        self._catch_up()
        effects.start(effect, spans, replace)
        self.claimed = self.claimed or not number
        self.changed = True

    def stop_effects(self, number: int, spans: "Spans") -> None:
        layer = self.layers[number]
        if layer and layer.effects:
            layer.effects.stop(spans)
            self.changed = True

    def set_gamma(self, gamma: float) -> None:
        self._output.set_gamma(gamma)
        self.shapes.follow_gamma(gamma)
        self.changed = True

    def set_brightness(self, percent: float, fade_ms: int = 0) -> None:
        dimming = None
        if fade_ms:
            from controller.light.dimming import Dimming

            self._catch_up()
            now = self._dimming.level if self._dimming else round(10 * self._output.brightness)
            dimming = Dimming(now, round(10 * percent), fade_ms)
        self._dimming = dimming
        self._output.set_brightness(percent)
        self.changed = True

    def take_frame(self, layer: Layer, values: "Any", count: int) -> None:
        """Put a frame in a layer's first `count` channels, and end their fades."""
        copy(layer.colors, values, 0, 0, count)
        if layer.fades:
            layer.fades.end(0, count)
        self.changed = True

    def glide_to_frame(self, number: int, values: "Any", count: int, glide_ms: int) -> None:
        """The same, with a fade from what is there."""
        layer = self.prepare(number, colors=True, fades=True)
        fades = layer.need_fades()
        fades.note_origins(self._seen_through(number), 0, count)
        fades.claim_all(fades.begin(glide_ms), 0, count)
        copy(layer.colors, values, 0, 0, count)

    def note_sent_frame(self, values: "Any") -> None:
        """A whole frame has gone straight to the output, over all that the base was doing."""
        base = self.base
        self.base_effects.hidden = copy(base.colors, values, 0, 0, base.channels)
        if self.moving and base.fades:
            base.fades.end(0, base.channels)

    def poll(self, elapsed_ms: int) -> bool:
        if not (self.changed or self.moving):
            return False
        self._waited_ms += elapsed_ms
        if self.deferred and self._waited_ms < _MOST_DEFERRED_MS:
            return True
        return (self.changed or self._waited_ms >= _FRAME_MS) and self.render()

    def is_half_made(self) -> bool:
        """Whether a cue is in the middle of its picture. `poll` will draw that when it is whole."""
        return self.deferred and not self.overdue

    def render(self) -> bool:
        """Bring the chips up to date. False means that they already were."""
        self._catch_up()
        visible = self.changed
        self._waited_ms = 0
        self.overdue = self.deferred
        if visible:
            if self._dimming:
                self._dim()
            self.changed = False
            self._output.show(self._draw(LAYERS - 1))
        self._review()
        return visible

    def _catch_up(self) -> None:
        """Move everything on to the present."""
        elapsed_ms = self._clock.lap()
        if self._dimming:
            self._dimming.advance(elapsed_ms)
            self.changed = True
        for layer in self.layers:
            if layer and layer.advance(elapsed_ms):
                self.changed = True

    def _dim(self) -> None:
        self._output.dim(self._dimming.level)
        if self._dimming.over:
            self._dimming = None

    def _review(self) -> None:
        self.moving = bool(self._dimming)
        self.covered = False
        for layer in self.layers:
            if layer and (layer.holds or layer.moves()):
                self.moving = self.moving or layer.moves()
                self.covered = self.covered or layer is not self.base

    def _draw(self, top: int) -> bytearray:
        """The picture of the layers up to `top`."""
        for number in range(top + 1):
            layer = self.layers[number]
            if layer:
                layer.draw(self._mixed)
        return self._mixed

    def _seen_through(self, top: int) -> bytearray:
        """What would show now, if there were nothing above `top`."""
        self._catch_up()
        self.changed = True
        return self._draw(top)

    def _begin_fade(self, layer: Layer, top: int, spans: "Spans", fade_ms: int) -> int:
        """Note what the spans show now, and return a slot. With no time, end their fades."""
        fades, slot = layer.fades, 0
        if fades and fade_ms:
            picture = self._seen_through(top)
            slot = fades.begin(fade_ms)
            for first, end, _ in spans:
                fades.note_origins(picture, first, end)
        elif fades:
            for first, end, _ in spans:
                fades.end(first, end)
        self.changed = True
        return slot
