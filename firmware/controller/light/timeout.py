"""What happens when the host goes silent, and when its frames come back."""

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.light.stream import Stream


class Timeout:
    """`fall_back(scene)` ends all else and shows that scene, or darkness for None."""

    def __init__(
        self,
        stream: "Stream",
        chips: "dict[str, Any]",
        fall_back: "Callable[[str | None], None]",
        report: "Callable[[str], None]",
    ) -> None:
        self.ms = 0  # 0 is off
        self.scene: str | None = None
        self._stream = stream
        self._chips = chips
        self._fall_back = fall_back
        self._report = report
        self._silent_ms = 0
        self._heard = True
        self._expired = False
        self._taken: dict[str, Any] = {}  # the levels that each chip had before the timeout

    def heard(self) -> None:
        self._heard = True

    def forget(self, name: "str | None" = None) -> None:
        """The host has said what a chip, or every chip, is to show. Frames must not undo that."""
        for each in [name] if name else list(self._taken):
            self._taken.pop(each, None)

    def tick(self, elapsed_ms: int) -> None:
        if self._stream.arrived:
            self._stream.arrived = False
            self._heard = True
            if self._taken and self._stream.live_ms:
                self._give_back()
        if self._heard:  # at some time in `elapsed_ms`, none of which may count
            self._heard = self._expired = False
            self._silent_ms = 0
        elif self.ms and not self._expired:
            self._silent_ms += elapsed_ms
            if self._silent_ms >= self.ms:
                self._expire()

    def _expire(self) -> None:
        self._expired = True
        taken = {name: chip.levels() for name, chip in self._chips.items()}
        taken.update(self._taken)  # an earlier timeout's, still owed
        self._stream.let_go()
        outcome = "scene " + self.scene if self.scene else "dark"
        try:
            self._fall_back(self.scene)
        except Refused as error:
            outcome = "dark, as " + error.args[1]
            self._fall_back(None)
        self._taken = taken
        self._report("timeout host silent for %d ms: %s" % (self.ms, outcome))

    def _give_back(self) -> None:
        """A streaming program cannot send the commands that would do this."""
        while self._taken:
            name, levels = self._taken.popitem()
            if self._chips[name].levels() != levels:
                self._chips[name].restore(levels)
