"""Outputs that are held at 100%, which no duty reaches.

Such an output goes through the stages as 255. It gets its full-on bit if it comes out as 255.
"""

from controller.kernels.full_on import light_held, set_full_on_bits
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from controller.output.bus import Bus


class FullOn:
    def __init__(self, buses: "list[Bus]", masks: "array[int]") -> None:
        self._buses = buses
        self._masks = masks
        self._picture = bytearray(24 * len(masks))
        self.active = False

    def set(self, masks: "list[int]") -> None:
        """Chips beyond the end of `masks` hold nothing."""
        for number in range(len(self._masks)):
            self._masks[number] = masks[number] if number < len(masks) else 0
        self.active = True  # for one picture at least, which clears the old bits

    def light(self, colors: bytearray) -> bytearray:
        """A copy of a picture, with 255 for each held output."""
        copy(self._picture, colors, 0, 0, len(self._picture))
        self._light_held()
        return self._picture

    def set_bits(self) -> None:
        self.active = False
        for bus in self._buses:
            if set_full_on_bits(bus.records, self._masks, bus.wiring):
                self.active = True

    def _light_held(self) -> None:
        for bus in self._buses:
            light_held(self._picture, self._masks, bus.wiring)
