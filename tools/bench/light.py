"""The `pico` board by itself: commands, fades, effects, start-up and heap."""

from collections.abc import Iterator

from bench.rig import Figure, Rig, rate
from lumabus import boardfile
from lumabus.emulator import watch

_PICTURE_GAP_NS = 1_500_000  # the bus rests longer than this between two pictures, never within one
_REFUSED = "set 300 red"
_ASKED: tuple[str, ...] = ("get 0", "set 255 red", _REFUSED, "brightness 100", "info", "stats")
_ASKED += ("lp3933 wled_ma 12.5", "lp8545 brightness 50")


def _set_latency_ms(rig: Rig) -> float:
    worst = 0
    for attempt in range(10):
        rig.command("off")
        rig.pico.run(3 + 1.7 * attempt)
        rig.port.write(b"set 0 red\n")
        rig.pico.run_until(lambda: rig.duties()[0] == 255)
        worst = max(worst, rig.pico.ns - rig.port.delivered_ns)
        rig.port.reply()
    return worst / 1e6


def _answer_ms(rig: Rig, lines: tuple[str, ...]) -> float:
    worst = 0
    for attempt, line in enumerate(lines):
        rig.pico.run(1 + 0.7 * attempt)
        reply = rig.port.command(line)
        if reply.startswith("ok") == (line == _REFUSED):
            raise RuntimeError(f"{line}: {reply}")
        worst = max(worst, rig.port.reply_ns - rig.port.delivered_ns)
    return worst / 1e6


class _Animation(Rig):
    def __init__(self) -> None:
        super().__init__(boardfile.load("pico"))
        self._edge_ns = 0
        self._before = b""
        self._pictures: list[int] = []
        watch(self.pico, 2, self._edge)

    def _edge(self, level: int, ns: int | None) -> None:
        # Counted at the start of the next burst, and only if it changed the light.
        if ns and ns - self._edge_ns > _PICTURE_GAP_NS and self.duties() != self._before:
            self._before = self.duties()
            self._pictures.append(ns)
        self._edge_ns = ns or 0

    def fps(self) -> float:
        self.pico.run(20)
        self._pictures.clear()
        self.pico.run(200)
        return rate(self._pictures)


def _boot_ms(rig: Rig) -> float:
    for line in ("fill gold", "effect chase topper", "scene save attract", "scene boot attract"):
        rig.command(line)
    rig.pico.power_cycle()
    for chip in rig.buses[0].chips.values():
        chip.power_cycle()
    start = rig.pico.ns
    rig.pico.run_until(lambda: rig.duties()[-3] == 255, 3000)
    return (rig.pico.ns - start) / 1e6


def figures() -> Iterator[Figure]:
    rig = _Animation()
    yield Figure("`set 0 red`, last byte to the pins", _set_latency_ms(rig), "ms", at_most=5)
    rig.command("help effect")
    # Short periods change the most. A blink still repeats pictures, so pixel 0 marks each frame.
    periods = {"blink": 20, "chase": 24}
    works = {"fade": "fill white fade=1000"} | {
        name: f"effect {name} all period={periods.get(name, 200)}"
        for name in rig.port.notes[-1].split()[2:]
    }
    allocated, answer_ms, start_ms = 0, 0.0, 0.0
    for name, line in works.items():
        rig.command("off")
        rig.command(line)
        rig.command("effect rainbow 0 period=500")
        fps = rig.fps()
        allocated += rig.bytes_allocated(lambda: rig.pico.run(50), 120)
        yield Figure(f"256 pixels: {name}", fps, "frames/s", at_least=100)
        start_ms = max(start_ms, _answer_ms(rig, ("lp3933 wled_ma 1", "lp8545 brightness 1")))
        answer_ms = max(answer_ms, _answer_ms(rig, _ASKED * 2))
    yield Figure("Allocated by all of those", allocated, "bytes", at_most=0)
    yield Figure("A command answered meanwhile, at worst", answer_ms, "ms", at_most=15)
    yield Figure("The same, if it must first turn an LP chip on", start_ms, "ms")
    yield from _start_up()


def _start_up() -> Iterator[Figure]:
    rig = Rig(boardfile.load("pico"), probe=False)
    yield Figure("Power-on to the boot scene", _boot_ms(rig), "ms", at_most=1000)
    for line in (*_ASKED[-2:], "lp8545 slope_ms 100", "lv5239 0 full_on 1", "help", "scene list"):
        rig.command(line)
    rig.command("stop")
    yield Figure(
        "A command that meets a garbage collection", _answer_ms(rig, ("stats heap",)), "ms"
    )
    rig.command("scene load attract")
    free = int(rig.command("stats heap").split("=")[1])
    yield Figure("Heap free with everything loaded", free / 1000, "kB", at_least=150)
