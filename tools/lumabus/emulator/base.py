"""What every emulated board offers: time, files, the REPL, and places to attach chips."""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from lumabus.emulator.buses import I2cTarget, SpiDevice
from lumabus.emulator.drives import FatDrive, LittleFsDrive
from lumabus.emulator.ports import Port, UartLine
from lumabus.emulator.timeline import EmulatorTimeoutError, Timeline

Edge = Callable[[int, int | None], object]
"""Told a pin's new level, and the time in ns. A pin that is let go drifts, and has no time."""

_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
_KNOCKS, _KNOCK_MS = 6, 500


class ExecError(Exception):
    """Code run on the board raised an exception. The message is its output and traceback."""


class EmulatedBoard(ABC):
    """Starts at power-on with no time passed, so that chips can be wired to it first."""

    chip: Timeline
    console: Port
    usb: Any  # the cable: `configured`, `enumerations`, `wait()`, `unplug()` and `plug()`
    _drive: FatDrive | LittleFsDrive

    @property
    def ns(self) -> int:
        """Emulated time. It runs on through resets."""
        return self.chip.ns

    @property
    def resets(self) -> int:
        """Hard resets so far, from any cause."""
        return self.chip.resets

    def run(self, ms: float) -> None:
        self.chip.run(ms)

    def run_until(self, predicate: Callable[[], object], timeout_ms: float = 2000) -> None:
        """Try the predicate each 0.1 ms, and when bytes arrive. Raises EmulatorTimeoutError."""
        self.chip.run_until(predicate, timeout_ms, "a condition")

    def start(self, source: str) -> None:
        """Interrupt whatever is running, and start `source` in the raw REPL."""
        self._enter_raw_repl()
        self.console.write(textwrap.dedent(source).encode() + b"\x04")
        self.console.read_until(b"OK")

    def finish(self, timeout_ms: float = 10_000) -> str:
        """Wait for what start() began, and return what it printed."""
        reply = self.console.read_until(b"\x04>", timeout_ms)[:-2]
        output, _, error = reply.decode(errors="replace").replace("\r\n", "\n").rpartition("\x04")
        if error:
            raise ExecError(output + error)
        return output

    def exec(self, source: str, timeout_ms: float = 10_000) -> str:
        """Run `source`, and return what it printed. Globals last from one call to the next."""
        self.start(source)
        return self.finish(timeout_ms)

    def soft_reset(self) -> None:
        """Ctrl-D at the friendly REPL, so that main.py runs again."""
        self._enter_raw_repl()
        self.console.write(b"\x02\x04")
        self.console.flush()
        enumeration = self.usb.enumerations
        self.run_until(  # a board with a USB device of its own leaves the bus instead of answering
            lambda: (
                b"soft reboot\r\n" in self.console.received or self.usb.enumerations > enumeration
            )
        )
        self.console.read()

    def power_cycle(self) -> None:
        """Cut the power at this instant and restore it. Only the flash is kept."""
        self.chip.power_cycle()

    def files(self) -> dict[str, bytes]:
        """Every file in the flash now."""
        return self._drive.read()

    @abstractmethod
    def drive(self, pin: int, level: int | None) -> None:
        """Hold a pin at a level from outside, as a switch does. None leaves it to its pull."""

    @abstractmethod
    def watch(self, pin: int, edge: Edge, idle: int = 0) -> None:
        """Call `edge` when the board changes a pin. One that is not driven drifts to `idle`."""

    @abstractmethod
    def attach_spi(self, index: int, device: SpiDevice) -> None: ...

    @abstractmethod
    def attach_i2c(self, index: int, target: I2cTarget, sda: int, scl: int) -> None: ...

    @abstractmethod
    def attach_uart(self, index: int, baudrate: int) -> UartLine: ...

    def _enter_raw_repl(self) -> None:
        self.usb.wait()
        for knocks_left in reversed(range(_KNOCKS)):
            self.console.read()
            self.console.write(b"\r\x03")  # what mpremote sends
            self.console.write(b"\r\x01")
            try:
                self.console.read_until(_RAW_PROMPT, _KNOCK_MS)
            except EmulatorTimeoutError:
                if not knocks_left:
                    raise
            else:
                return
