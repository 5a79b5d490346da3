"""One layer of the picture: its colours, then effects over them, then fades into that."""

from controller.kernels.paint import fill, flood, overlay
from controller.light.effects import Effects
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.effects import Shapes, Spans
    from controller.light.fades import Fades


class Layer:
    """Layer 0 covers every channel. A higher one covers only those that it holds or paints."""

    def __init__(self, channels: int, is_base: bool, fractions: "bytearray | None") -> None:
        self.channels = channels
        self.is_base = is_base
        self.colors = bytearray(channels if is_base else 0)
        self.held = bytearray()  # above the base: for each channel, whether its colour shows
        self.holds = False  # whether any channel may be held
        self.effects: Effects | None = None
        self.fades: Fades | None = None
        self._fractions = fractions
        if fractions is not None:
            from controller.kernels import blend_fine

            self._fine = blend_fine

    def need_colors(self) -> None:
        if not (self.colors or self.is_base):
            self.colors, self.held = bytearray(self.channels), bytearray(self.channels)

    def need_effects(self, shapes: "Shapes") -> Effects:
        self.effects = self.effects or Effects(self.channels, shapes)
        return self.effects

    def need_fades(self) -> "Fades":
        if not self.fades:
            from controller.light.fades import Fades

            self.fades = Fades(self.channels, self._fractions)
        return self.fades

    def set(self, spans: "Spans", color: int) -> None:
        brightest = max(color.to_bytes(3, "big"))
        for first, end, is_lamp in spans:
            if is_lamp:
                flood(self.colors, first, end, brightest)
            else:
                fill(self.colors, first, end, color)
            self.hold(first, end)
        if self.effects:
            self.effects.stop(spans)

    def hold(self, first: int, end: int) -> None:
        if self.held:
            flood(self.held, first, end, 1)
            self.holds = True

    def clear(self, spans: "Spans") -> None:
        for first, end, _ in spans if self.colors else ():
            flood(self.colors, first, end, 0)
            if self.held:
                flood(self.held, first, end, 0)
        if self.effects:
            self.effects.stop(spans)

    def fade_covered(self, slot: int, spans: "Spans") -> None:
        """Put in a fade the channels that this layer covers. The rest must show what is beneath."""
        fades = self.need_fades()
        for first, end, _ in spans:
            if self.is_base:
                fades.claim_all(slot, first, end)
            else:
                fades.claim(slot, first, end, self.held, self.effects and self.effects.cover)

    def moves(self) -> bool:
        return bool((self.fades and self.fades.running) or (self.effects and self.effects.bits))

    def advance(self, elapsed_ms: int) -> bool:
        """Move on in time. True means that the layer may now look different."""
        fades, effects, visible = self.fades, self.effects, False
        if effects and effects.bits:
            effects.advance(elapsed_ms)
            visible = effects.hidden < self.channels
        if fades and fades.running:
            fades.advance(elapsed_ms)
            visible = True
        return visible

    def draw(self, picture: bytearray) -> None:
        """Lay this layer over the picture of those beneath it."""
        channels = len(picture)
        if self.is_base:
            copy(picture, self.colors, 0, 0, channels)
        elif self.holds:
            self.holds = bool(overlay(self.held, 0, channels, picture, self.colors))
        if self.effects and self.effects.bits and self.effects.hidden < channels:
            self.effects.draw(picture)
        if self._fractions is not None:
            self._drop_fractions(self._fractions)
        if self.fades and self.fades.running:
            self.fades.draw(picture)

    def _drop_fractions(self, fractions: bytearray) -> None:
        """Colours and effects are whole steps. Only a fade leaves a fraction."""
        if self.is_base:
            flood(fractions, 0, len(fractions), 0)
            return
        if self.holds:
            self._fine.drop_held(self.held, 0, len(fractions), fractions)
        if self.effects and self.effects.bits:
            self._fine.drop_painted(self.effects.cover, 0, len(fractions), fractions)
