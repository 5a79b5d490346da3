"""One layer's fades. Each pulls its channels back towards what they showed when it began."""

from array import array

from controller import const
from controller.kernels.blend import advance, blend, claim_held, claim_marked, find_free, weigh
from controller.kernels.paint import mark
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NO_FADE = const(0)  # the slot of a channel that is not fading
_MORE_SLOTS = const(4)


class Fades:
    """Channels that began to fade together share a slot, which holds their time."""

    def __init__(self, channels: int, fractions: "bytearray | None") -> None:
        self.channels = channels
        self.running = False
        self.slot_of = array("H", bytearray(2 * channels))
        self.origins = bytearray(channels)
        self.fractions = fractions
        self._blend = blend
        if fractions is not None:
            from controller.kernels import blend_fine

            self._blend = blend_fine.blend
            self.origin_fractions = bytearray(channels)
        self.weights = array("H")
        self._left_ms, self._fade_ms = array("i"), array("i")
        self._taken = bytearray()
        self._grow()

    def begin(self, fade_ms: int) -> int:
        """Return a slot for a new fade."""
        slot = find_free(self.slot_of, self._taken, self.channels, len(self._taken))
        if slot == len(self._taken):
            self._grow()
        self._fade_ms[slot] = self._left_ms[slot] = fade_ms
        self.weights[slot] = weigh(fade_ms, fade_ms)
        self.running = True
        return slot

    def note_origins(self, picture: bytearray, first: int, end: int) -> None:
        """A span is to fade from what `picture` shows."""
        copy(self.origins, picture, first, first, end - first)
        if self.fractions is not None:
            copy(self.origin_fractions, self.fractions, first, first, end - first)

    def claim_all(self, slot: int, first: int, end: int) -> None:
        mark(self.slot_of, first, end, 0, slot)

    def claim(self, slot: int, first: int, end: int, held: bytearray, cover: "Any") -> None:
        """Fade only those channels of a span that are held, have an effect, or are fading."""
        if held:
            claim_held(held, first, end, self.slot_of, slot)
        claim_marked(self.slot_of, first, end, self.slot_of, slot)
        if cover:
            claim_marked(cover, first, end, self.slot_of, slot)

    def end(self, first: int, end: int) -> None:
        if self.running:
            mark(self.slot_of, first, end, 0, _NO_FADE)
            self.running = end - first < self.channels

    def advance(self, elapsed_ms: int) -> None:
        advance(self._left_ms, self._fade_ms, self.weights, len(self._taken), elapsed_ms)

    def draw(self, picture: bytearray) -> None:
        self.running = bool(self._blend(picture, 0, self))

    def _grow(self) -> None:
        # `_taken` is last, since its length counts the slots and any of these may lack memory.
        for table in (self.weights, self._left_ms, self._fade_ms, self._taken):
            for _ in range(_MORE_SLOTS):
                table.append(0)
