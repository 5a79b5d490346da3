"""The heap: what is left of it, and what the frame path takes from it."""

from collections.abc import Callable, Iterator

from bench.figure import Figure
from bench.machine import THREE_LAYERS, cue, show
from bench.rig import Rig, restless_frames
from lumabus.frames import PROTOCOLS

# What an owner does with a board that has no layers, files or inputs. Each imports something.
_ORDINARY_USE = (
    "fill gold fade=10",
    "effect chase topper",
    "brightness 80",
    "lv5239 0 full_on 1",
    "lp8545 brightness 50",
    "scene save attract",
    "scene load attract",
    "get 0",
    "help",
    "stats",
)
# A main.py with one more command. It reports the bytes allocated in some milliseconds.
_PROBE = b"""
import gc, micropython
micropython.kbd_intr(-1)
from controller.start import Firmware
firmware = Firmware()
board, readings = firmware.board, [0, 0]

def first():
    readings[0] = gc.mem_alloc()

def second():
    readings[1] = gc.mem_alloc()
    board.report("allocated %d" % (readings[1] - readings[0]))

@board.command("allocated AFTER UNTIL")
def allocated(after, until):
    gc.collect()
    board.after(int(after), first)
    board.after(int(until), second)

firmware.run()
"""
_PROBE_START_MS, _PROBE_MS = 80, 200


def _stored_files() -> dict[str, bytes]:
    return {
        "files/win.cue": cue("effect chase topper\nwait 30\nset buttons gold\nwait 30"),
        "files/film.show": show(restless_frames(8)),
    }


def _heap_left(board: str, ordinary_floor: float, busy_floor: float = 0) -> Iterator[Figure]:
    rig = Rig(board, _stored_files())
    yield Figure(
        f"`{board}`, heap free after start-up", rig.heap_kb(), "kB", at_least=ordinary_floor
    )
    rig.port.write(PROTOCOLS["AWA"](restless_frames(1)[0]))
    for line in _ORDINARY_USE:
        rig.ask(line)
    work = f"`{board}`, heap free after frames, fades, effects, scenes and help"
    yield Figure(work, rig.heap_kb(), "kB", at_least=ordinary_floor)
    _play_on_three_layers(rig)
    work = f"`{board}`, the same with a cue, a show and an effect on three more layers"
    yield Figure(work, rig.heap_kb(), "kB")
    rig = Rig(board, _stored_files())
    _play_on_three_layers(rig)
    work = f"`{board}`, heap free with only that cue, show and effect"
    yield Figure(work, rig.heap_kb(), "kB", at_least=busy_floor)


def _play_on_three_layers(rig: Rig) -> None:
    rig.ask("play film layer=1 loop=forever")
    rig.ask("play win layer=2 loop=forever")
    rig.ask("effect comet reel1 layer=3")
    rig.mcu.run(100)
    if rig.ask("playing").count("=") != 2 or rig.stat("errors"):
        raise RuntimeError(f"the cue and the show are not both playing: {rig.port.notes[-3:]}")


def _allocated(rig: Rig, work: Callable[[], object] = lambda: None) -> int:
    console = rig.mcu.console
    rig.mcu.run(30)
    end_ms = _PROBE_START_MS + _PROBE_MS
    console.command(f"allocated {_PROBE_START_MS} {end_ms}")
    rig.mcu.run(_PROBE_START_MS + 20)
    work()
    if console.received:
        raise RuntimeError(f"the count ended before the work did: {console.read()!r}")
    console.read_until(b"! allocated ")
    return abs(int(console.read_until(b"\n")))  # less than none means a collection


def pico() -> Iterator[Figure]:
    def stream() -> None:
        for encode in PROTOCOLS.values():
            rig.port.write(b"".join(map(encode, restless_frames(4))))
        rig.port.flush()

    yield from _heap_left("pico", 100)
    rig = Rig("pico_fast", _stored_files() | {"main.py": _PROBE})
    stream()  # the first frame of a protocol may import it
    yield Figure("Allocated by 16 streamed frames", _allocated(rig, stream), "bytes", at_most=0)
    for line in ("off", *THREE_LAYERS, "play film layer=3 loop=forever"):
        rig.ask(line)
    work = f"Allocated by {_PROBE_MS} ms of effects and a show"
    yield Figure(work, _allocated(rig), "bytes", at_most=0)


def esp32c3() -> Iterator[Figure]:
    return _heap_left("esp32c3", 45, 30)
