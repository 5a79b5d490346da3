"""What the care of both chips shares: regular checks, scenes, and coming and going."""

from controller import const
from controller.platform.stopwatch import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SPIN_MS = const(4)  # the longest wait that is made in place
# A stuck bus takes its whole timeout to fail, so the slower the failure, the rarer the try.
_QUICK_FAILURE_MS = const(1)
_REST_FOR_EACH_MS = const(250)
_LONGEST_REST_MS = const(5000)


class Keeper:
    """Keeps one driver's chip as it should be.

    A subclass gives the constants below; `_connect(config)`, which makes the driver; `off()`;
    `_fitted(levels)`, which suits a scene to the chip as it is now; and `_tend()`, which checks the
    chip and puts it right, or raises OSError. Calls are kept shallow, for CircuitPython's stack.
    """

    if TYPE_CHECKING:
        NAME: str
        CHECK_MS: int  # not the same for both, so that the two checks seldom share a pass
        LEVELS: tuple  # the registers that a scene holds
        _connect: Any
        _fitted: Any
        _tend: Any

    def __init__(self, config: dict, runtime: "Any", report: "Any") -> None:
        self._runtime = runtime
        self._report = report
        self._settings = config["settings"]
        self._due = 0
        self.job: Any = None
        self.present: Any = None  # until the first check
        self.changed = False  # the driver wants levels that the chip has not been told
        self.driver = self._connect(config)
        self.driver.preset(self._settings)
        self.check()

    def poll(self, elapsed_ms: int) -> None:
        self._due -= elapsed_ms
        if self._due <= 0:
            self.check()

    def check(self) -> None:
        """Put the chip right, or find it absent. One failure may be noise, so that takes two."""
        if self.job and not self.job.is_over():
            return
        self.job = None
        self._due = self.CHECK_MS
        for _ in range(1 if self.present is False else 2):
            start = self.now()
            try:
                self._tend()
                return
            except OSError:
                failure_ms = self.since(start)
        self.found(False)
        if failure_ms > _QUICK_FAILURE_MS:
            self._due += min(failure_ms * _REST_FOR_EACH_MS, _LONGEST_REST_MS)

    def begin(self, job: "Any") -> None:
        """Ask `job.is_over()` on every pass of the loop, and leave the chip alone until it is."""
        self.job = job
        self._due = 0

    def found(self, present: bool) -> None:
        """Note whether the chip answers, and announce a change."""
        if present == (self.present is False):
            self._report(self.NAME + (" is back" if present else " does not answer"))
        self.present = present

    def levels(self) -> list:
        return [self.driver.wanted[address] for address in self.LEVELS]

    def restore(self, levels: list) -> None:
        for address, value in zip(self.LEVELS, self._fitted(levels)):
            self.driver.wanted[address] = value
        self.changed = True
        self.check()

    def now(self) -> int:
        return self._runtime.ticks_ms()

    def since(self, start: int) -> int:
        return self.now() - start & TICKS_MASK

    def pause(self, ms: int) -> None:
        """Make a short wait in place, and skip a long one."""
        start = self.now()
        while self.since(start) <= ms <= _SPIN_MS:
            self._runtime.idle()
