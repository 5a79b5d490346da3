"""Offers an emulated port to real programs, on a pseudo-terminal (so not on Windows)."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from lumabus.emulator.base import EmulatedBoard
from lumabus.emulator.ports import Port

_SLICE_MS = 1
_BUFFER = 4096


@contextmanager
def serve(pico: EmulatedBoard, port: Port | None = None, *, hang_up: bool = False) -> Iterator[str]:
    """Run the board in a thread, and yield the device path of its console or of `port`.

    Leave `pico` alone until the block ends; whatever stopped the thread is raised then. The path
    outlives the board's resets, and so does an open connection unless `hang_up` is set. Then, as
    with a real board, it fails whenever the board leaves the bus, and must be opened again.
    """
    stop = Event()
    with TemporaryDirectory() as folder, ThreadPoolExecutor(1) as thread:
        terminal = _Terminal(Path(folder, "ttyACM"))
        terminal.open()
        pump = thread.submit(_pump, pico, port or pico.console, terminal, hang_up, stop)
        try:
            yield str(terminal.path)
        finally:
            stop.set()
            pump.result()


class _Terminal:
    """A pseudo-terminal behind a path that stays the same, as udev's links do."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.ends: tuple[int, ...] = ()

    def open(self) -> None:
        import tty  # here, so that the rest of the emulator imports on Windows

        self.ends = ours, theirs = os.openpty()  # holding theirs too lets programs come and go
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self.path.symlink_to(os.ttyname(theirs))

    def close(self) -> None:
        self.path.unlink(missing_ok=True)
        for end in self.ends:
            os.close(end)
        self.ends = ()

    def exchange(self, port: Port) -> None:
        with suppress(BlockingIOError):
            if port.pending < _BUFFER:
                port.write(os.read(self.ends[0], _BUFFER))
        with suppress(BlockingIOError):
            if port.received:
                port.read(os.write(self.ends[0], port.received))


def _pump(pico: EmulatedBoard, port: Port, terminal: _Terminal, hang_up: bool, stop: Event) -> None:
    was_configured = pico.usb.configured
    try:
        while not stop.is_set():
            began = time.monotonic()
            pico.run(_SLICE_MS)
            if hang_up and was_configured and not pico.usb.configured:
                terminal.close()
            was_configured = pico.usb.configured
            if was_configured and not terminal.ends:
                terminal.open()
            if terminal.ends:
                terminal.exchange(port)
            # A sleeping board would otherwise outrun the program, and time out on it.
            time.sleep(max(0, began + _SLICE_MS / 1000 - time.monotonic()))
    finally:
        terminal.close()
