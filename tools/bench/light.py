"""The `pico` board by itself: commands, fades, effects and start-up."""

from collections.abc import Iterator
from itertools import cycle

from bench.figure import Figure
from bench.rig import Rig

_ASKED = ("get 0", "set 255 red", "brightness 100", "info", "stats", "lp8545 brightness 50")
# Short periods change the most.
_EFFECTS = {"blink": 20, "breathe": 200, "chase": 24, "comet": 200, "rainbow": 200, "sparkle": 200}


def _set_ms(rig: Rig) -> float:
    def attempt() -> int:
        rig.ask("set 0 black")
        rig.mcu.run(1.3)
        rig.port.write(b"set 0 red\n")
        took = rig.arrival_ns(b"\xff" + bytes(767)) - int(rig.port.delivered_ns)
        rig.port.reply()
        return took

    return rig.worst_ms(attempt, 8, 0.6)


def _answer_ms(rig: Rig, *lines: str) -> float:
    asked = cycle(lines)

    def attempt() -> int:
        rig.ask(next(asked))
        return int(rig.port.reply_ns - rig.port.delivered_ns)

    return rig.worst_ms(attempt, len(lines), 0.7)


def figures() -> Iterator[Figure]:
    rig = Rig("pico")
    yield Figure("`set 0 red`, last byte to the pins", rig.timed(lambda: _set_ms(rig)), "ms", 5)
    for line in _ASKED:  # the first use of a command imports it
        rig.ask(line)
    works = {"fade": "fill white fade=1000"}
    works |= {name: f"effect {name} all period={ms}" for name, ms in _EFFECTS.items()}
    for name, line in works.items():
        rig.ask("off")
        rig.ask(line)
        rig.ask("effect rainbow 0 period=500")  # marks each frame, where a blink repeats pictures
        yield Figure(f"256 pixels: {name}", rig.timed(rig.picture_rate), "frames/s", at_least=100)
    answer_ms = rig.timed(lambda: _answer_ms(rig, *_ASKED))
    yield Figure("A command answered meanwhile, at worst", answer_ms, "ms")
    rig.ask("stop")
    collection_ms = rig.timed(lambda: _answer_ms(rig, "stats heap"))
    yield Figure("A command that meets a garbage collection", collection_ms, "ms")


def start_up() -> Iterator[Figure]:
    def boot_ms() -> float:
        rig.mcu.power_cycle()
        rig.board.chips.power_cycle()
        began, last_chip = rig.mcu.ns, rig.board.chips.buses[0].chips[31]
        rig.mcu.run_until(lambda: any(last_chip.duties()), 10_000)
        return float(rig.mcu.ns - began) / 1e6

    rig = Rig("pico")
    for line in ("fill gold", "effect chase topper", "scene save attract", "scene boot attract"):
        rig.ask(line)
    yield Figure("Power-on to the boot scene", rig.timed(boot_ms), "ms", at_most=1500)
