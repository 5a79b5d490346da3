"""Levels between two duties, made by alternating them. See docs/color.md.

At each step an entry of a pattern, 0-255, is added to every level, and the fraction is cut off.
So a duty is never more than its level rounded up, and that is what the limiter weighs.
"""

from array import array

from controller import const
from controller.kernels.dither import cut_fractions, make_fine_levels, slowest_pwm
from controller.output.pace import MOST_BITS, Pace
from controller.platform import THUMB
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from controller.output.bus import Bus
    from controller.output.limits import Limiter
    from controller.output.scaler import Scaler

if TYPE_CHECKING or not THUMB:
    from controller.kernels.fine import balance_fine, round_fine, scale_fine, write_fine
else:
    from controller.kernels.fine_thumb import balance_fine, round_fine, scale_fine, write_fine

_CHANNELS = const(24)
_STEPS = 1 << MOST_BITS
_ENTRIES = _STEPS + _CHANNELS  # that a step reads, since a chip's outputs can start at any of them
_ROUND_UP = bytearray(b"\xff" * _ENTRIES)
_ROUND_DOWN = bytearray(_ENTRIES)


def _pattern(bits: int) -> bytearray:
    """Evenly spaced entries in bit-reversed order, so that the largest fractions change fastest."""
    entries = [128 >> bits]
    for bit in range(bits):
        entries += [entry + (128 >> bit) for entry in entries]
    return bytearray([entries[step % len(entries)] for step in range(_STEPS + _ENTRIES)])


_PATTERNS = [_pattern(bits) for bits in range(MOST_BITS + 1)]


class _FineBus:
    """The levels of one bus's outputs, in 256ths of a duty."""

    def __init__(self, bus: "Bus", fractions: bytearray) -> None:
        self.bus = bus
        self.table = array("H", list(bus.wiring) + [0] * 257)
        self._fractions = fractions
        self._fine = array("H", bytearray(2 * _CHANNELS * bus.chips))

    def write(self, colors: bytearray) -> None:
        write_fine(self._fine, colors, self._fractions, self.table)
        if self.bus.balance:
            balance_fine(self._fine, self.bus.balance, self.bus.chips)

    def scale(self, scaler: "Scaler") -> None:
        scale_fine(self._fine, self.bus.scales, scaler.share, self.bus.chips)
        if not scaler.may_round_up:
            cut_fractions(self._fine, self.bus.scales, scaler.share, self.bus.chips)

    def round(self, pattern: bytearray) -> int:
        return round_fine(self.bus.records, self._fine, pattern, self.bus.chips)

    def slowest_pwm(self, so_far: int) -> int:
        return slowest_pwm(self.bus.records, self.bus.chips, so_far)


class Dither:
    def __init__(
        self, buses: "list[Bus]", limiter: "Limiter", ticks_ms: "Callable[[], int]"
    ) -> None:
        self._limiter = limiter
        self.fractions = bytearray(_CHANNELS * sum([bus.chips for bus in buses]))
        self._buses = [_FineBus(bus, self.fractions) for bus in buses]
        self._entries = bytearray(_ENTRIES)  # the pattern, from the present step on
        self.running = False  # whether any level lies between two duties
        self.pace = Pace(ticks_ms, self._slowest_pwm)
        self.pace.rehearse(self._send_everything)

    def dim(self, curve: "array[int]", thousandths: int) -> None:
        index = len(self._buses)
        while index:  # a `for` would put this frame on the heap
            index -= 1
            make_fine_levels(self._buses[index].table, curve, thousandths)

    def prepare(self, colors: bytearray) -> None:
        """Find the fine levels of a new picture. `write_step` must follow before a send."""
        for fine in self._buses:
            fine.write(colors)
        if self._limiter.needed:
            self._limit(self._limiter.scaler())
        if self.running:
            self.pace.hurry()

    def write_step(self) -> None:
        """Give the drivers the duties of the present step."""
        copy(self._entries, _PATTERNS[self.pace.bits], 0, self.pace.step, _ENTRIES)
        self.running = self._round(self._entries)

    def write_lowest(self) -> None:
        """Give the drivers the lower of each output's two duties."""
        self._round(_ROUND_DOWN)

    def _limit(self, scaler: "Scaler") -> None:
        self._round(_ROUND_UP)
        scaler.weigh()
        for fine in self._buses:
            fine.scale(scaler)

    def _round(self, pattern: bytearray) -> bool:
        between = False
        for fine in self._buses:
            if fine.round(pattern):
                between = True
        return between

    def _send_everything(self) -> None:
        """The slowest step that there can be."""
        for fine in self._buses:
            fine.round(_ROUND_DOWN)
            fine.bus.driver.refresh()
            fine.bus.driver.show()

    def _slowest_pwm(self) -> int:
        slowest = 0
        for fine in self._buses:
            slowest = fine.slowest_pwm(slowest)
        return slowest


def start_dither(
    buses: "list[Bus]", limiter: "Limiter", ticks_ms: "Callable[[], int]"
) -> "Dither | None":
    """None if the buses are too slow for even one extra bit."""
    dither = Dither(buses, limiter, ticks_ms)
    return dither if dither.pace.most_bits else None
