"""Steps through one of the LP8545's EEPROM sequences, and lets the loop run meanwhile."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.chips.lp8545 import Chip


class Job:
    """`steps` yields milliseconds to wait. It leaves a `result`, or an `error`."""

    def __init__(self, chip: "Chip", steps: "Any") -> None:
        self._chip = chip
        self._steps = steps
        self._wait_ms = -1
        self._began = chip.now()
        self.result = None
        self.error: "Exception | None" = None

    def is_over(self) -> bool:
        """Take each step that is due."""
        chip = self._chip
        try:
            while chip.since(self._began) > self._wait_ms:
                self._wait_ms = next(self._steps)
                self._began = chip.now()
                chip.pause(self._wait_ms)
            return False
        except StopIteration as end:
            self.result = end.value
        except OSError as error:
            self.error = error
            chip.found(False)
        except (RuntimeError, ValueError) as error:
            self.error = error
        return True
