"""The running board that most figures are measured on, and the pictures at its pins."""

import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from bench.figure import Timed
from lumabus.boardfile import Board
from lumabus.emulator import Pico, boot
from lumabus.models import LV5239Bus

_FIRST_DUTY, _CHIP_DUTIES = 0x06, 24
_SETTLE_MS = 60


def timed(pico: Pico, measure: Callable[[], float]) -> Timed:
    """Measure twice. The estimate's cache starts empty, so `measure` must warm it up."""
    values = []
    for pico.timing in ("exact", "estimate"):
        values.append(measure())
    pico.timing = "quick"
    return Timed(*values)


def rate(times_ns: list[int]) -> float:
    """Events a second."""
    return (len(times_ns) - 1) * 1e9 / (times_ns[-1] - times_ns[0])


def restless_frames(count: int, channels: int = 768) -> list[bytes]:
    """Dim and bright channels swap places in each frame, so all change even when limited."""
    noise = random.Random(count)
    return [
        bytes(noise.randrange(50) + (200 if (at + frame) % 2 else 60) for at in range(channels))
        for frame in range(count)
    ]


@dataclass
class Picture:
    first_ns: int  # when its first change reached a chip
    last_ns: int
    duties: bytes = b""


class Pictures:
    """Cuts a bus's writes into pictures. One ends where they go back to an earlier channel."""

    def __init__(self, bus: LV5239Bus, now: Callable[[], int]) -> None:
        self.whole: list[Picture] = []
        self.arriving: Picture | None = None
        self._now = now
        self._starts = {address: n * _CHIP_DUTIES for n, address in enumerate(bus.chips)}
        self._duties = bytearray(bus.duties())
        self._last_channel = 0
        bus.on_write = self._written

    def clear(self) -> None:
        """Call it while the bus rests, or pass over the first picture."""
        self.whole, self.arriving = [], None

    def _written(self, address: int, register: int, value: int) -> None:
        if register < _FIRST_DUTY:
            return
        channel = self._starts[address] + register - _FIRST_DUTY
        if self.arriving and channel <= self._last_channel:
            self.arriving.duties = bytes(self._duties)
            self.whole.append(self.arriving)
            self.arriving = None
        self._last_channel = channel
        if value != self._duties[channel]:
            self._duties[channel] = value
            self.arriving = self.arriving or Picture(self._now(), 0)
            self.arriving.last_ns = self._now()


class Rig:
    """A board's built image, booted, with its last bus watched. Time is exact only in `timed`."""

    def __init__(self, board: Board, files: Mapping[str, bytes] | None = None) -> None:
        self.board = boot(board, files=files)
        self.mcu, self.port, self.ask = self.board.mcu, self.board.port, self.board.ask
        self.mcu.run(_SETTLE_MS)
        self.pictures = Pictures(self.board.chips.buses[-1], lambda: self.mcu.ns)

    def timed(self, measure: Callable[[], float]) -> Timed:
        return timed(self.mcu, measure)

    def stat(self, name: str, command: str = "stats") -> int:
        return int(dict(word.split("=") for word in self.ask(command).split())[name])

    def heap_kb(self) -> float:
        return self.stat("heap_free", "stats heap") / 1000

    def next_pictures(self, count: int, warm_up: int = 2) -> list[Picture]:
        self.pictures.clear()
        total = warm_up + count
        self.mcu.run_until(lambda: len(self.pictures.whole) >= total, 100 * total + 500)
        return self.pictures.whole[warm_up:total]

    def picture_rate(self, count: int = 13) -> float:
        """How often the light changes, while the board runs by itself."""
        return rate([picture.first_ns for picture in self.next_pictures(count)])

    def arrival_ns(self, duties: bytes) -> int:
        """Run until the bus shows `duties`, and return when the last of them arrived."""
        bus = self.board.chips.buses[-1]
        self.mcu.run_until(lambda: bus.duties() == duties, 500)
        return (self.pictures.arriving or self.pictures.whole[-1]).last_ns

    def worst_ms(self, attempt: Callable[[], int], count: int, spacing_ms: float) -> float:
        """The longest time, in ns, that `attempt` returns, after one to warm up.

        Each waits `spacing_ms` longer than the last, to meet the loop in another place. None meets
        a garbage collection, which has a figure of its own.
        """
        self.ask("stats heap")
        times = []
        for number in range(1 + count):
            self.mcu.run(1 + spacing_ms * number)
            times.append(attempt())
        return max(times[1:]) / 1e6
