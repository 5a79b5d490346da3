"""From a board file to a running board, in one call."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lumabus import boardfile, image
from lumabus.emulator import firmware
from lumabus.emulator.esp32c3 import Esp32C3
from lumabus.emulator.pico import Pico
from lumabus.emulator.timeline import EmulatorTimeoutError
from lumabus.emulator.wiring import Board, attach_board
from lumabus.errors import InputError

_BOOT_MS = 20_000


@dataclass
class Running:
    """An emulated board with the firmware on it, and a model on each chip's pins."""

    config: boardfile.Config
    mcu: Any  # a Pico or an Esp32C3
    chips: Board

    @property
    def port(self) -> Any:
        """The USB port that takes frames: the second, if there are two."""
        return self.mcu.ports[-1]

    def wait(self) -> str:
        """Run until the firmware is up, as after a reset, and return its `info`."""
        two_ports = self.config["links"]["usb"] or self.config["runtime"] == "circuitpython"
        try:
            self.mcu.run_until(
                lambda: self.mcu.usb.configured and len(self.mcu.ports) > two_ports, _BOOT_MS
            )
            return self.ask("info", _BOOT_MS)
        except EmulatorTimeoutError as error:
            error.add_note(f"The console has: {bytes(self.mcu.console.received[-500:])!r}")
            raise

    def ask(self, line: str, timeout_ms: float = 2000) -> str:
        """Run a command, and return what follows its `ok`. An `err` raises RuntimeError."""
        kind, _, rest = self.port.command(line, timeout_ms).partition(" ")
        if kind != "ok":
            raise RuntimeError(f"{line}: {kind} {rest}")
        return str(rest)

    def duties(self) -> bytes:
        return b"".join(bus.duties() for bus in self.chips.buses)


def boot(
    board: boardfile.Board,
    official: Path | None = None,
    *,
    files: Mapping[str, bytes] | None = None,
    dtr: bool = True,
) -> Running:
    """Build a board's image, add `files`, and boot it on the official firmware or on `official`.

    A Pico comes back with its `timing` at "quick".
    """
    config = boardfile.resolve(board)
    if config["mcu"] not in ("rp2040", "esp32c3"):
        raise InputError(f"only the rp2040 and the esp32c3 are emulated, not the {config['mcu']}")
    contents = image.files(config) | dict(files or {})
    mcu: Pico | Esp32C3
    if config["mcu"] == "esp32c3":
        mcu = Esp32C3(contents, official)
    else:
        uf2 = official or firmware.require(config["runtime"])
        mcu = Pico(contents, uf2, dtr=dtr, timing="quick")
    running = Running(config, mcu, attach_board(mcu, config))
    running.wait()
    return running
