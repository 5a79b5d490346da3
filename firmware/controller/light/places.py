"""Where pixels and lamps are in a picture, which holds red, green and blue for each pixel."""

from array import array

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

OUTPUTS_PER_CHIP = const(24)
_BIAS = const(3)  # added to a step, since viper reads an array as unsigned


class Places:
    """A board's pixels and outputs, and the names that its board file gives them."""

    def __init__(self, config: "dict[str, Any]") -> None:
        self.zones = config["zones"]
        self.lamps = config.get("lamps") or {}
        self._buses = [(len(bus["addresses"]), bus["order"]) for bus in config["lv5239"]]
        self.channels = OUTPUTS_PER_CHIP * sum(chips for chips, _ in self._buses)
        self.is_rgb = all(order == "RGB" for _, order in self._buses)
        self.pixels = self.channels // 3

    def of_output(self, output: int) -> int:
        """The channel that an output shows: the colour that is wired to it."""
        chip = output // OUTPUTS_PER_CHIP
        for chips, order in self._buses:
            if chip < chips:
                return output - output % 3 + "RGB".index(order[output % 3])
            chip -= chips
        raise IndexError(output)

    def everything(self) -> "Selection":
        return Selection(self, [(0, self.pixels - 1, False)] if self.pixels else [])


class Selection:
    """Pixels and lamps in the order that they were named.

    A run is `(first, last, is_lamp)`: pixel or output numbers, upwards or downwards.
    A span is `(first, end, is_lamp)`: channels of the picture, upwards, without `end`.
    """

    def __init__(self, places: Places, runs: "Sequence[Sequence[Any]]") -> None:
        self._places = places
        self.runs = runs
        self.count = 0
        self.spans: list[tuple[int, int, bool]] = []
        for first, last, is_lamp in runs:
            low, end = min(first, last), max(first, last) + 1
            self.count += end - low
            if is_lamp:
                self._add_lamps(low, end)
            else:
                self.spans.append((3 * low, 3 * end, False))

    def strides(self) -> "array[int]":
        """The positions in order, as triples: the first's channel, how many, and the biased step.

        A step is 3 channels for pixels and 1 for lamps, and is negative downwards.
        """
        strides: list[int] = []
        for first, last, is_lamp in self.runs:
            direction = 1 if first <= last else -1
            if not is_lamp:
                strides += (3 * first, abs(last - first) + 1, _BIAS + 3 * direction)
            elif self._places.is_rgb:
                strides += (first, abs(last - first) + 1, _BIAS + direction)
            else:  # the wiring order scatters them
                for output in numbers(first, last):
                    strides += (self._places.of_output(output), 1, _BIAS + 1)
        return array("H", strides)

    def _add_lamps(self, output: int, end: int) -> None:
        """A pixel's three outputs make one span in any wiring order. Fewer may not."""
        while output < end:
            whole = 0 if output % 3 else (end - output) // 3 * 3
            first = output if whole else self._places.of_output(output)
            self.spans.append((first, first + (whole or 1), True))
            output += whole or 1


def numbers(first: int, last: int) -> "Iterable[int]":
    """From `first` to `last` inclusive, upwards or downwards."""
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)
