"""Offers a simulated board's console as a serial port that any program can open."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lumabus.boardfile import Board
from lumabus.errors import InputError, PortError
from lumabus.sim.board import SimulatedBoard

_BUFFER_BYTES = 4096  # beyond this a sender is held back, as USB would hold it


@contextlib.contextmanager
def serial_port(board: SimulatedBoard, symlink: Path | None = None) -> Iterator[str]:
    """Yield the path of a pseudo-terminal. Bytes move while the board runs."""
    if sys.platform == "win32":
        raise PortError("the simulator's serial port needs Linux, macOS or WSL")
    import tty

    link = board.links[0]

    def move_bytes() -> None:
        with contextlib.suppress(BlockingIOError):
            if len(link.pending) < _BUFFER_BYTES:
                link.pending += os.read(ours, _BUFFER_BYTES)
        with contextlib.suppress(BlockingIOError):
            if link.received:
                del link.received[: os.write(ours, link.received)]
        link.reading = len(link.received) < _BUFFER_BYTES
        link.lines.clear()
        if not board.controller.running:  # There is no REPL to hand over to.
            board.reboot("software")

    with contextlib.ExitStack() as cleanup:
        # Holding the clients' end open keeps the port alive, and raw, between one and the next.
        ours, theirs = os.openpty()
        cleanup.callback(os.close, ours)
        cleanup.callback(os.close, theirs)
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        path = os.ttyname(theirs)
        if symlink:
            _make_symlink(symlink, path)
            cleanup.callback(symlink.unlink, missing_ok=True)
        board.on_pass.append(move_bytes)
        cleanup.callback(board.on_pass.remove, move_bytes)
        yield path


def _make_symlink(symlink: Path, path: str) -> None:
    # A simulator that was killed leaves a link to a port that is gone, or is now ours.
    if symlink.is_symlink():
        target = symlink.readlink()
        if str(target) == path or (target.is_relative_to("/dev") and not target.exists()):
            symlink.unlink()
    try:
        symlink.symlink_to(path)
    except OSError as error:
        raise InputError(f"cannot make the link {symlink}: {error.strerror}") from None


@contextlib.contextmanager
def serve(board: Board = "pico") -> Iterator[tuple[SimulatedBoard, str]]:
    """Run a board in real time on another thread. Yields it, to look at, and its port's path."""
    stop = threading.Event()
    with (
        SimulatedBoard(board, real_time=True) as simulated,
        serial_port(simulated) as path,
        ThreadPoolExecutor(1) as thread,
    ):

        def run() -> None:
            while not stop.is_set():
                simulated.run(10)

        running = thread.submit(run)
        try:
            yield simulated, path
        finally:
            stop.set()
            running.result()  # raises what a chip model raised
