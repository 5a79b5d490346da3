"""Feeds commands to a simulated board from a script, a pipe or the keyboard."""

import codecs
import io
import itertools
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator

from lumabus import script, textfile
from lumabus.errors import BoardTimeoutError, InputError, LumabusError
from lumabus.sim.board import SHOWN_WITHIN_MS, SimulatedBoard

Step = str | int
"""A command, or milliseconds to wait."""

_SLICE_MS = 10


class Player:
    """Talks on the board's last link. `show` gets each command, as `> TEXT`, and each answer.

    `blame` gets each refusal again, with the file and the line of its command.
    """

    def __init__(
        self,
        board: SimulatedBoard,
        show: Callable[[str], object],
        seconds: float | None,
        blame: Callable[[str], object] | None = None,
    ) -> None:
        self.failures = 0
        self._board = board
        self._link = board.links[-1]
        self._show = show
        self._blame = blame
        self._settled = False
        self._end_ns = float("inf") if seconds is None else board.clock() + seconds * 1e9

    @property
    def ms_left(self) -> float:
        return max(0, self._end_ns - self._board.clock()) / 1_000_000

    def play(self, steps: Iterable[Step], *, stay: bool = False) -> Iterator[None]:
        """Perform steps while there is time, yielding often. `stay` uses up the rest of it."""
        if not self._settled:  # as on a real board, the `start` line has had its turn
            self._settled = True
            self._run(min(SHOWN_WITHIN_MS, self.ms_left) if self._board.config["start"] else 0)
        for step in itertools.chain(steps, itertools.repeat(1000) if stay else ()):
            if isinstance(step, str):
                self._command(step)
                yield
            else:
                end_ns = self._board.clock() + step * 1_000_000
                while (left_ns := end_ns - self._board.clock()) > 0 and self.ms_left:
                    self._run(min(left_ns / 1_000_000, _SLICE_MS, self.ms_left))
                    yield
            if not self.ms_left:
                break
        self._run(min(SHOWN_WITHIN_MS, self.ms_left))

    def _command(self, line: str) -> None:
        self._show(f"> {line}")
        try:
            reply = self._switch(line) or self._board.command(line, link=-1)
        except (BoardTimeoutError, InputError) as error:
            reply = str(error)
            self._show(reply)
        self._run(0)
        if not reply.startswith("ok"):
            self.failures += 1
            if self._blame and isinstance(line, script.Command):
                self._blame(f"{line.place}: {reply}")

    def _switch(self, line: str) -> str | None:
        """`switch NAME on|off` is the simulator's own line, where the board file has inputs."""
        verb, *words = line.lower().split() or [""]
        if verb != "switch" or not self._board.switches:
            return None
        if len(words) != 2 or words[1] not in ("on", "off"):
            raise InputError("usage: switch NAME on|off")
        self._board.switch(words[0], words[1] == "on")
        return "ok"

    def _run(self, ms: float) -> None:
        self._board.run(ms)
        for line in self._link.lines:
            self._show(line)
            self.failures += line.startswith("! app failed")
        self._link.lines.clear()
        self._link.received.clear()
        if not self._board.controller.running:
            self._show("! the simulator has no REPL, so the firmware starts again")
            self._board.reboot("software")


def piped_steps() -> Iterator[Step]:
    """Yield the steps on stdin. While none is ready, time passes as it does for the sender."""
    ready: queue.Queue[Step | LumabusError | None] = queue.Queue(1000)

    def read() -> None:
        try:
            for _, step in script.steps(_stdin_lines(), "stdin"):
                ready.put(step)
        except LumabusError as error:
            ready.put(error)
        finally:
            ready.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        began = time.monotonic()
        try:
            step = ready.get(timeout=5 * _SLICE_MS / 1000)
        except queue.Empty:
            step = round((time.monotonic() - began) * 1000)
        if step is None:
            return
        if isinstance(step, LumabusError):
            raise step
        yield step


def _stdin_lines() -> Iterator[str]:
    # Not sys.stdin itself: Python aborts at exit if a thread is still blocked in that.
    stream = io.BufferedReader(io.FileIO(sys.stdin.fileno(), closefd=False))
    head = stream.peek(2)[:2]
    wide = b"\0" in head or head in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    read = stream.read if wide else stream.readline
    while data := read(textfile.MAX_BYTES + 1):
        yield from textfile.decode(data, "stdin").removesuffix("\n").split("\n")
