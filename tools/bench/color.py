"""What dither and smoothing cost, each beside the same board without them."""

from collections.abc import Iterator
from functools import partial

from bench.figure import Figure
from bench.rig import Rig, rate, restless_frames
from lumabus import boardfile
from lumabus.frames import PROTOCOLS

_encode = PROTOCOLS["TPM2"]
_WARM_UP = 4  # frames, which also fill the board's buffers
_SHOW_STEP_MS = 50


def _rig(board: str, *, dither: bool = False, smooth: bool = False) -> Rig:
    config = boardfile.load(board)
    config["light"] |= {"gamma": 2.2, "dither": dither}
    config["stream"]["smooth"] = smooth
    return Rig(config)


def _taken_fps(rig: Rig, count: int) -> float:
    """The pins change between frames here, so this is the rate at which the board takes them."""
    rig.ask("stats reset")
    frames = restless_frames(_WARM_UP + count)
    times = []
    for frame in frames:
        rig.port.write(_encode(frame))
        times.append(rig.port.flush())
    if rig.stat("frames") != len(frames):
        raise RuntimeError("the board did not count every frame that it took")
    return rate(times[_WARM_UP - 1 :])


def _streaming(board: str, rig: Rig, key: str) -> Iterator[Figure]:
    count = 12 if board == "pico_fast" else 4
    fps = rig.timed(partial(_taken_fps, rig, count))
    yield Figure(f"`{board}` with `{key}`: streaming", fps, "frames/s")


def _heap(board: str, rig: Rig, key: str) -> Figure:
    plain = _rig(board)
    _taken_fps(plain, 1)
    return Figure(f"`{board}` with `{key}`: more heap", plain.heap_kb() - rig.heap_kb(), "kB")


def dither() -> Iterator[Figure]:
    for board in "pico_fast", "pico":
        rig = _rig(board, dither=True)
        rig.port.write(_encode(bytes(range(1, 65)) * 12))
        rig.port.flush()
        rig.mcu.run(20)
        fps = rig.timed(partial(rig.picture_rate, 17))
        yield Figure(f"`{board}` with `dither`: a still picture is redrawn", fps, "times/s")
        yield from _streaming(board, rig, "dither")  # last, as a flood lowers the pace for a second
    yield _heap(board, rig, "dither")


def smooth() -> Iterator[Figure]:
    def gliding_fps() -> float:
        """Pictures a second, over the glide from the second of three frames to the third."""
        for frame in restless_frames(3):
            rig.pictures.clear()
            rig.port.write(_encode(frame))
            rig.mcu.run(_SHOW_STEP_MS)
        return rate([picture.first_ns for picture in rig.pictures.whole])

    for board in "pico_fast", "pico":
        rig = _rig(board, smooth=True)
        yield from _streaming(board, rig, "smooth")
        work = f"`{board}` with `smooth`: pictures between the frames of a show at 20 frames/s"
        yield Figure(work, rig.timed(gliding_fps), "frames/s")
    yield _heap(board, rig, "smooth")
