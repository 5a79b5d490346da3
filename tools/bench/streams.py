"""Frames from USB bytes to decoded pins, with every channel changing in every frame."""

import random
from collections.abc import Callable, Iterator

from bench.rig import Figure, Rig, rate
from lumabus import boardfile
from lumabus.boardfile import Config
from lumabus.emulator import firmware
from lumabus.frames import PROTOCOLS

Encoder = Callable[[bytes], bytes]
_WARM_UP = 3
_MORE_PINS = ((6, 7), (12, 13), (14, 15))


def _config(board: str, *, buses: int = 1, limited: bool) -> Config:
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
        super().__init__(config, probe=config["runtime"] == "micropython")
        self._limited = config["light"]["gamma"] != 1
        self._random = random.Random(1)
        self._sent = 0
        self._shown = self.watch_frames()

    def _picture(self) -> bytes:
        """Dim and bright channels swap places in each frame, so all change even when limited."""
        self._sent += 1
        return bytes(
            self._random.randrange(50) + (200 if (channel + self._sent) % 2 else 60)
            for channel in range(768 * len(self.buses))
        )

    def send(self, encode: Encoder, count: int) -> list[int]:
        """Send frames as fast as the board takes them, and return when each reached the pins."""
        self._shown.clear()
        pictures = [self._picture() for _ in range(count)]
        for picture in pictures:
            self.port.write(encode(picture))
        self.pico.run_until(lambda: len(self._shown) == count, 100 * count + 2000)
        shown = [duties for _, duties in self._shown]
        if not self._limited and shown != [picture[-768:] for picture in pictures]:
            raise RuntimeError("the pins did not show the frames that were sent")
        return [ns for ns, _ in self._shown]

    def fps(self, encode: Encoder, count: int) -> float:
        return rate(self.send(encode, _WARM_UP + count)[_WARM_UP:])

    def latency_ms(self, encode: Encoder) -> float:
        """The worst of sixteen frames, 6-7 ms apart, that meet the loop in different places."""
        self.send(encode, _WARM_UP)
        worst = 0
        for attempt in range(16):
            self.pico.run(3.3 + 0.037 * attempt)
            worst = max(worst, self.send(encode, 1)[0] - self.port.delivered_ns)
        return worst / 1e6

    def allocated(self) -> int:
        return self.bytes_allocated(lambda: [self.send(e, 12) for e in PROTOCOLS.values()], 200)

    def check_limiter(self) -> None:
        if self._limited == ("limit_percent=100" in self.command("stats")):
            raise RuntimeError("the limiter is not in the state that this figure claims")


def _fast(limited: bool, note: str) -> Iterator[Figure]:
    stream = _Stream(_config("pico_fast", limited=limited))
    for name, encode in PROTOCOLS.items():
        fps = stream.fps(encode, 60)
        yield Figure(f"`pico_fast`, {name}{note}", fps, "frames/s", at_least=500, limit="571")
    for name, encode in PROTOCOLS.items():
        work = f"`pico_fast`, {name}, last byte in to last bit out{note}"
        yield Figure(work, stream.latency_ms(encode), "ms", at_most=2.5, limit="1.749 ms")
    allocated = stream.allocated()
    yield Figure(f"`pico_fast`, allocated while streaming{note}", allocated, "bytes", at_most=0)
    stream.check_limiter()
    if not limited:
        stream.port.reading = False
        stream.port.write(b"get 0\n" * 1000)
        stream.port.flush(10_000)
        stream.pico.run(1000)
        work = "`pico_fast`, Adalight, after 1000 unread replies"
        yield Figure(work, stream.fps(PROTOCOLS["Adalight"], 60), "frames/s", at_least=500)


def _slowest(config: Config, count: int) -> float:
    stream = _Stream(config)
    fps = min(stream.fps(encode, count) for encode in PROTOCOLS.values())
    stream.check_limiter()
    return fps


def figures() -> Iterator[Figure]:
    for limited, note in ((False, ""), (True, "; gamma and limiter")):
        yield from _fast(limited, note)
        fps = _slowest(_config("pico_fast", buses=4, limited=limited), 10)
        work = f"`pico_fast`, four buses, slowest protocol{note}"
        yield Figure(work, fps, "frames/s", at_least=200, limit="about 390 (USB)")
        fps = _slowest(_config("pico", limited=limited), 4)
        work = f"`pico`, slowest protocol{note}"
        yield Figure(work, fps, "frames/s", at_least=40, limit="about 160 (stdin)")


def circuitpython_figures() -> Iterator[Figure]:
    if firmware.find("circuitpython"):
        stream = _Stream(_config("pico_circuitpython", limited=False))
        for name in ("Adalight", "AWA"):
            yield Figure(f"256 pixels, {name}", stream.fps(PROTOCOLS[name], 4), "frames/s")
        yield Figure("Heap free", int(stream.command("stats heap").split("=")[1]) / 1000, "kB")
