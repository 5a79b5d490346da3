"""A figure, and the running board that most figures are measured on."""

from collections.abc import Callable
from dataclasses import dataclass

from lumabus import image
from lumabus.boardfile import Config
from lumabus.emulator import Pico, attach_board, firmware

# One more command: the bytes allocated while it waits. Call frames lie on the heap in some passes
# of the loop, so each end is the best of three readings.
_PROBE = b"""
import gc, time
from controller.console.commands import COMMANDS
def allocated(board, ms):
    gc.collect()
    before = after = 0
    for _ in range(3):
        yield
        before = max(before, gc.mem_free())
    start = time.ticks_ms()
    while time.ticks_diff(time.ticks_ms(), start) < int(ms):
        yield
    for _ in range(3):
        after = max(after, gc.mem_free())
        yield
    return str(before - after)
COMMANDS["allocated"] = (allocated, "MS", "")
"""
_PROBE_START_MS = 80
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

    def __init__(self, config: Config, *, probe: bool = True) -> None:
        files = image.files(config)
        if probe:
            files["main.py"] = _PROBE + files["main.py"]
        self.pico = Pico(files, firmware.find(config["runtime"]))
        self.buses = attach_board(self.pico, config).buses
        self.pico.run_until(lambda: self.buses[-1].bits, 20_000)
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

    def bytes_allocated(self, work: Callable[[], object], ms: int) -> int:
        """What the board allocates in `ms`, during which `work` must be done."""
        self.pico.console.write(b"allocated %d\n" % ms)
        self.pico.run(_PROBE_START_MS)
        work()
        if self.pico.console.received:
            raise RuntimeError("the count ended before the work did")
        return abs(int(self.pico.console.reply()[3:]))  # less than none means a collection


def rate(times_ns: list[int]) -> float:
    """Events a second."""
    return (len(times_ns) - 1) * 1e9 / (times_ns[-1] - times_ns[0])
