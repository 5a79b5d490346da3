"""A figure, and the running board that most figures are measured on."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from lumabus import image
from lumabus.boardfile import Config
from lumabus.emulator import Pico, attach_board

# One more command, to see allocation: the free heap with no collection first.
_PROBE = b"""
import gc
from controller import COMMANDS
COMMANDS["free"] = (lambda board: str(gc.mem_free()), "", "")
"""
_LAST_DUTY = 0x1D


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    limit: str = ""

    @property
    def met(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )

    def __str__(self) -> str:
        target = "" if self.at_most is None else f"at most {self.at_most:g}"
        target += "" if self.at_least is None else f"at least {self.at_least:g}"
        measured = f"{self.value:.4g} {self.unit}" + ("" if self.met else " **missed**")
        return f"| {self.work} | {measured} | {target} | {self.limit} |"


class Rig:
    """The built image of a board, booted, with a model on every chip's pins."""

    def __init__(self, config: Config) -> None:
        files = image.files(config)
        self.pico = Pico(files | {"main.py": _PROBE + files["main.py"]})
        self.buses = attach_board(self.pico, config).buses
        self.pico.run_until(lambda: self.buses[-1].bits, 3000)
        self.pico.run(500)
        self.port = self.pico.ports[-1]

    def command(self, line: str) -> str:
        reply = self.port.command(line)
        if not reply.startswith("ok"):
            raise RuntimeError(f"{line}: {reply}")
        return reply[3:]

    def duties(self) -> bytes:
        return b"".join(bus.duties() for bus in self.buses)

    def watch_frames(self) -> list[tuple[int, bytes]]:
        """A list that gains the time and the last bus's duties as each new picture is complete."""
        frames: list[tuple[int, bytes]] = []
        bus = self.buses[-1]
        last, before = list(bus.chips)[-1], bus.duties()

        def written(address: int, register: int, value: int) -> None:
            nonlocal before
            if (address, register) == (last, _LAST_DUTY) and bus.duties() != before:
                before = bus.duties()
                frames.append((self.pico.ns, before))

        bus.on_write = written
        return frames

    def start_counting_bytes(self) -> None:
        self.command("stats heap")  # collects, so that no collection follows soon
        readings = self._read_free()
        self._probe_cost = median_low(before - after for before, after in pairwise(readings))
        self._free = self._best(readings) - len(readings) * self._probe_cost

    def bytes_allocated(self) -> int:
        count = self._free - self._best(self._read_free())
        if count < 0:
            raise RuntimeError("so much was allocated that the heap was collected")
        return count

    def _read_free(self) -> list[int]:
        return [int(self.command("free")) for _ in range(6)]

    def _best(self, readings: list[int]) -> int:
        """Call frames lie on the heap in some passes of the loop, and lower those readings."""
        return max(free + index * self._probe_cost for index, free in enumerate(readings))


def rate(times_ns: list[int]) -> float:
    """Events a second."""
    return (len(times_ns) - 1) * 1e9 / (times_ns[-1] - times_ns[0])
