"""When the dither takes a step, and how many extra bits the steps that it really takes can carry.

A pattern for n extra bits has 2 ** n steps. It is planned to take 16 ms, and may take 20.
"""

from controller import const
from controller.platform.stopwatch import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MOST_BITS = const(4)  # steps of 1 ms, the finest that every runtime's clock counts
_PLANNED_MS = const(16)
_SLOWEST_MS = const(20)  # 50 Hz

_REVIEW_MS = const(160)
_SPARE_CHANCES = const(16)  # in a review, beyond those that more bits need; the steps take time too
_CALM_REVIEWS = const(6)  # before bits are added, so that their number does not hunt


def _bits_for(steps: int, ms: int) -> int:
    """The most bits whose pattern is fast enough, at that many steps in that time."""
    bits = MOST_BITS
    while bits and steps * _SLOWEST_MS < ms << bits:
        bits -= 1
    return bits


class Pace:
    """`pwm_code()` gives n, where the chips' longest PWM period is 0.5 ms times 2 ** n."""

    def __init__(self, ticks_ms: "Callable[[], int]", pwm_code: "Callable[[], int]") -> None:
        self._ticks_ms = ticks_ms
        self._pwm_code = pwm_code
        self._stepped_at = ticks_ms()
        self.bits = self.most_bits = self.step = 0
        self._step_ms = self._pwm_ms = 1
        # Since the last review. A chance is a pass of the loop in a new millisecond.
        self._counted_ms = self._steps = self._chances = 0
        self._calm = 0

    def rehearse(self, slowest_step: "Callable[[], None]") -> None:
        """Find the most bits that the buses can carry, by timing them for 20 ms."""
        start = self._ticks_ms()
        steps = 0
        while steps < 1 << MOST_BITS:
            slowest_step()
            if self._ticks_ms() - start & TICKS_MASK >= _SLOWEST_MS:
                break
            steps += 1
        self.most_bits = _bits_for(steps, _SLOWEST_MS)
        self._set_bits(self.most_bits)

    def due(self, elapsed_ms: int) -> bool:
        """Called on each pass of the loop. True means that `step` has moved on."""
        if elapsed_ms:
            self._chances += 1
            self._counted_ms += min(elapsed_ms, _SLOWEST_MS)  # one long stall is not the pace
            if self._counted_ms >= _REVIEW_MS:
                self._review()
        return self._advance(self._step_ms)

    def hurry(self) -> None:
        """A new picture is to be sent anyway, so let it carry a step that is half due."""
        self._advance(max(self._step_ms >> 1, self._pwm_ms))

    def _advance(self, after_ms: int) -> bool:
        now = self._ticks_ms()
        if now - self._stepped_at & TICKS_MASK < after_ms:
            return False
        self._stepped_at = now
        self.step = (self.step + 1) % (1 << MOST_BITS)
        self._steps += 1
        return True

    def _review(self) -> None:
        bits = min(self.bits, _bits_for(self._steps, self._counted_ms))
        possible = _bits_for(self._chances - _SPARE_CHANCES, self._counted_ms)
        self._calm = self._calm + 1 if possible > bits == self.bits else 0
        if self._calm == _CALM_REVIEWS:
            bits, self._calm = possible, 0
        self._counted_ms = self._steps = self._chances = 0
        self._set_bits(min(bits, self.most_bits))

    def _set_bits(self, bits: int) -> None:
        """A step shorter than a PWM period might never be seen, so that costs bits too."""
        self._pwm_ms = max(1 << self._pwm_code() >> 1, 1)
        while _PLANNED_MS >> bits < self._pwm_ms:
            bits -= 1
        self.bits = bits
        self._step_ms = _PLANNED_MS >> bits
