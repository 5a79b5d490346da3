"""Frames from USB bytes to decoded pins, with every channel changing in every frame."""

from collections.abc import Iterator
from itertools import cycle

from bench.figure import Figure, Timed
from bench.rig import Rig, rate, restless_frames
from lumabus import boardfile
from lumabus.boardfile import Config
from lumabus.frames import PROTOCOLS

_WARM_UP = 2
_MORE_PINS = ((6, 7), (12, 13), (14, 15))
_LIMITED = "; gamma and limiter"
_WIRE_FPS, _WIRE_MS = "571", "1.749 ms"


def _config(board: str, *, buses: int = 1, limited: bool = False) -> Config:
    """A shipped board. `limited` adds gamma, and budgets that dim for both heat and supply."""
    config = boardfile.load(board)
    if limited:
        config["light"] |= {"gamma": 2.2, "supply_ma": 1500}
        config["lv5239"][0] |= {"v_out": 12, "red_percent": 100, "green_percent": 100}
    config["light"]["supply_ma"] *= buses
    for sclk, sdata in _MORE_PINS[: buses - 1]:
        config["lv5239"].append(config["lv5239"][0] | {"sclk": sclk, "sdata": sdata, "reset": None})
    return config


class _Stream(Rig):
    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self._limited = config["light"]["gamma"] != 1
        self._channels = len(self.board.duties())

    def fps(self, protocol: str, count: int) -> Timed:
        """The rate over `count` frames that are sent as fast as the board takes them."""
        fps = self.timed(lambda: self._flood(protocol, count))
        if self.port.reading and self._limited == (self.stat("limit_percent") == 100):
            raise RuntimeError("the limiter is not in the state that this figure claims")
        return fps

    def latency_ms(self, protocol: str) -> Timed:
        frames = cycle(restless_frames(2))

        def attempt() -> int:
            frame = next(frames)
            self.port.write(PROTOCOLS[protocol](frame))
            return self.arrival_ns(frame) - int(self.port.delivered_ns)

        return self.timed(lambda: self.worst_ms(attempt, 8, 0.137))

    def _flood(self, protocol: str, count: int) -> float:
        # The last two are not timed: with nothing behind them, they have the CPU to themselves.
        frames = restless_frames(_WARM_UP + count + 2, self._channels)
        self.port.write(b"".join(map(PROTOCOLS[protocol], frames)))
        pictures = self.next_pictures(len(frames) - 1, warm_up=0)
        shown = [picture.duties for picture in pictures]
        if not self._limited and shown != [frame[-768:] for frame in frames[:-1]]:
            raise RuntimeError("the pins did not show the frames that were sent")
        self.mcu.run(5)
        return rate([picture.first_ns for picture in pictures[_WARM_UP:]])


def default_board() -> Iterator[Figure]:
    stream = _Stream(_config("pico"))
    for name in PROTOCOLS:
        fps, limit = stream.fps(name, 6), "about 160 (stdin)"
        yield Figure(
            f"`pico`, {name}", fps, "frames/s", at_least=90, estimate_at_least=60, limit=limit
        )
    fps = _Stream(_config("pico", limited=True)).fps("AWA", 6)
    yield Figure(f"`pico`, AWA{_LIMITED}", fps, "frames/s")


def fast_board() -> Iterator[Figure]:
    def figure(work: str, fps: Timed) -> Figure:
        return Figure(f"`pico_fast`, {work}", fps, "frames/s", at_least=500, limit=_WIRE_FPS)

    count = 50  # long enough for the loop's chores to take their true share
    stream = _Stream(_config("pico_fast"))
    for name in PROTOCOLS:
        yield figure(name, stream.fps(name, count))
    work = "`pico_fast`, AWA, last byte in to last bit out"
    yield Figure(work, stream.latency_ms("AWA"), "ms", limit=_WIRE_MS)
    stream.port.reading = False
    stream.port.write(b"get 0\n" * 300)
    stream.port.flush(10_000)
    stream.mcu.run(500)
    yield figure("Adalight, after 300 unread replies", stream.fps("Adalight", count))
    fps = _Stream(_config("pico_fast", limited=True)).fps("AWA", count)
    yield Figure(f"`pico_fast`, AWA{_LIMITED}", fps, "frames/s", limit=_WIRE_FPS)


def four_buses() -> Iterator[Figure]:
    stream, limit = _Stream(_config("pico_fast", buses=4)), "about 390 (USB)"
    for name in "Adalight", "AWA":
        work = f"`pico_fast`, four buses, {name}"
        yield Figure(work, stream.fps(name, 10), "frames/s", at_least=200, limit=limit)
    yield Figure("`pico_fast`, four buses, heap free", stream.heap_kb(), "kB")
    fps = _Stream(_config("pico_fast", buses=4, limited=True)).fps("AWA", 10)
    yield Figure(f"`pico_fast`, four buses, AWA{_LIMITED}", fps, "frames/s", limit=limit)


def circuitpython() -> Iterator[Figure]:
    stream = _Stream(_config("pico_circuitpython"))
    for name in PROTOCOLS:
        yield Figure(f"`pico_circuitpython`, {name}", stream.fps(name, 4), "frames/s", at_least=40)
    yield Figure("`pico_circuitpython`, heap free", stream.heap_kb(), "kB")
