"""What a slot machine or a sign does with no host: layers, stored shows and switches."""

import colorsys
import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from random import Random

from bench.figure import Figure
from bench.rig import Rig, restless_frames
from lumabus import boardfile
from lumabus.stored import pack_cue, pack_show, parse_cue

THREE_LAYERS = (
    "effect rainbow all period=200",
    "effect comet all period=200 layer=1",
    "effect sparkle all period=200 layer=2",
)
_APP = Path(__file__).parents[2] / "examples/app/app.py"
_STEP_MS = 25
_SHOW_FRAMES = 16
_SWITCH_PIN, _DEBOUNCE_MS = 6, 20
_RED = b"\xff\0\0" * 256


def cue(text: str) -> bytes:
    return pack_cue(parse_cue(text, "the bench's cue"))


def show(frames: list[bytes], step_ms: int = _STEP_MS) -> bytes:
    return pack_show(frames, len(frames), step_ms)


def layers() -> Iterator[Figure]:
    rig = Rig("pico")
    for line in THREE_LAYERS:
        rig.ask(line)
    fps = rig.timed(rig.picture_rate)
    yield Figure("Effects on three layers, 256 pixels each", fps, "frames/s", at_least=60)


def own_effect() -> Iterator[Figure]:
    rig = Rig(boardfile.load("pico") | {"app": str(_APP)})
    rig.ask("effect flicker topper")
    yield Figure("The example app's effect, on 64 pixels", rig.timed(rig.picture_rate), "frames/s")


def shows() -> Iterator[Figure]:
    frames = restless_frames(_SHOW_FRAMES)
    rates = (1000 // _STEP_MS, 100)
    rig = Rig("pico", {f"files/at{fps}.show": show(frames, 1000 // fps) for fps in rates})

    def shown_fps(stored_fps: int) -> float:
        """A late frame is skipped, so the rate is the share of frames that reach the pins."""
        shown = [frames.index(picture.duties) for picture in rig.next_pictures(_SHOW_FRAMES)]
        due = sum((later - earlier) % _SHOW_FRAMES for earlier, later in pairwise(shown))
        return stored_fps * (len(shown) - 1) / due

    for fps, floor in zip(rates, (40, 0), strict=True):
        rig.ask(f"play at{fps} loop=forever")
        work = f"A show stored at {fps} frames/s, with all 768 channels changing"
        yield Figure(work, rig.timed(partial(shown_fps, fps)), "frames/s", at_least=floor)
        rig.ask("off")
        rig.ask(f"rm at{fps}")

    room, noise = rig.stat("free", "files"), Random(1)
    for kind, sample in (
        ("noise, which does not compress", [noise.randbytes(768) for _ in range(200)]),
        ("a rainbow that moves a pixel each frame", [_rainbow(shift) for shift in range(200)]),
    ):
        minutes = room / len(show(sample)) * len(sample) * _STEP_MS / 60_000
        yield Figure(f"What fits on `pico` at 40 frames/s: {kind}", minutes, "minutes")


def _rainbow(shift: int) -> bytes:
    colors = (colorsys.hsv_to_rgb((pixel + shift) % 256 / 256, 1, 255) for pixel in range(256))
    return bytes(round(part) for color in colors for part in color)


def inputs() -> Iterator[Figure]:
    config = boardfile.load("pico")
    switch = {"off": "off", "invert": False, "debounce_ms": _DEBOUNCE_MS}
    config["inputs"] = {
        "door": switch | {"pin": _SWITCH_PIN, "on": "fill red"},
        "tilt": switch | {"pin": _SWITCH_PIN + 1, "on": "play tilt layer=3"},
    }
    rig = Rig(config, {"files/tilt.cue": cue("fill red\nwait 1000")})

    def attempt(pin: int) -> int:
        rig.mcu.drive(pin, 0)
        debounced_ns = int(rig.mcu.ns) + _DEBOUNCE_MS * 1_000_000
        took = rig.arrival_ns(_RED) - debounced_ns
        rig.mcu.drive(pin, None)
        rig.arrival_ns(bytes(len(_RED)))
        return took

    for name, at_most in ("door", 10), ("tilt", math.inf):
        switch = config["inputs"][name]
        worst = rig.timed(partial(rig.worst_ms, partial(attempt, switch["pin"]), 4, 2.3))
        yield Figure(f"A debounced switch to the pins: `{switch['on']}`", worst, "ms", at_most)
