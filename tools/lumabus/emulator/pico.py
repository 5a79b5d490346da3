"""The board: a chip with files in its flash, on the end of a USB cable."""

import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path

from lumabus.emulator import firmware
from lumabus.emulator.chip import Chip, EmulatorTimeoutError
from lumabus.emulator.drives import FatDrive, LittleFsDrive, read_folder
from lumabus.emulator.ports import UsbPort, functions
from lumabus.emulator.usb_host import UsbHost
from lumabus.errors import LumabusError

_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
_HURRY_NS = 200_000
_KNOCKS, _KNOCK_MS = 6, 500


class ExecError(Exception):
    """Code run on the board raised an exception. The message is its output and traceback."""


class Pico:
    """Starts at power-on with no time passed, so that chips can be wired to it first.

    `files` is a folder, or maps paths to contents. `dtr` is how the host opens each port.
    """

    def __init__(
        self,
        files: Mapping[str, bytes] | Path | None = None,
        uf2: Path | None = None,
        *,
        dtr: bool = True,
    ) -> None:
        uf2 = uf2 or firmware.find()
        if uf2 is None:
            raise LumabusError(firmware.missing())
        if isinstance(files, Path):
            files = read_folder(files)
        self.chip = Chip(uf2)
        circuitpython = b"Adafruit CircuitPython" in bytes(self.chip.rp2040.flash[: 1 << 20])
        self._drive = (FatDrive if circuitpython else LittleFsDrive)(self.chip.rp2040.flash)
        if circuitpython:
            self._hurry()
            self.chip.on_reset.append(self._hurry)
        self._drive.format(files or {})
        self.usb = UsbHost(self.chip)
        self.usb.on_configured = self._open_ports
        self.usb.on_lost = self._close_ports
        self._dtr = dtr
        self.console = UsbPort(self.chip, self.usb, dtr)
        self._ports = [self.console]

    @property
    def ns(self) -> int:
        """Emulated time. It runs on through resets."""
        return self.chip.ns

    @property
    def resets(self) -> int:
        """Hard resets so far, from any cause."""
        return self.chip.resets

    @property
    def ports(self) -> list[UsbPort]:
        """The USB serial ports, once enumerated. Each object outlives resets and replugging."""
        self.usb.wait()
        return [port for port in self._ports if port.function]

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

    def _hurry(self) -> None:
        """CircuitPython spins for 1.2 s before it starts USB: half a minute of our time."""
        self.chip.rp2040.timer.hurry_ns = _HURRY_NS

    def _open_ports(self) -> None:
        for index, function in enumerate(functions(self.usb.configuration_descriptor)):
            if index == len(self._ports):
                self._ports.append(UsbPort(self.chip, self.usb, self._dtr))
            self._ports[index].open(function)

    def _close_ports(self) -> None:
        for port in self._ports:
            port.close()
