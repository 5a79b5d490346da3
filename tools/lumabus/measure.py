"""Measures a running board over its port."""

import time
from collections.abc import Callable
from typing import NamedTuple

from lumabus.client import Lumabus

Clock = Callable[[], float]

_REPLIES = 50
_BATCH_SECONDS = 0.25  # long enough to hide one round trip, and short enough not to fill a buffer
_LARGEST_BATCH = 4096
_DIM = 16  # the levels stay near this, so that nothing strobes or strains a supply


class Throughput(NamedTuple):
    fps: float  # of the frames that the board counted as shown
    sent: int
    shown: int
    rejected: int


def reply_ms(lights: Lumabus, clock: Clock = time.perf_counter) -> list[float]:
    """Return the time from sending a command that changes one pixel to its `ok`, many times."""
    times = []
    for turn in range(_REPLIES):
        began = clock()
        if lights.pixel_count:
            lights.set(0, (_DIM + turn % 2, 0, 0))
        else:
            lights.info()
        times.append(1000 * (clock() - began))
    return times


def throughput(
    lights: Lumabus, protocol: str, seconds: float, clock: Clock = time.perf_counter
) -> Throughput:
    """Stream frames in which every channel changes, as fast as the link takes them."""
    channels = range(3 * lights.pixel_count)
    pictures = [bytes(_DIM + (channel + turn) % 2 for channel in channels) for turn in (0, 1)]

    def send(count: int) -> float:
        began = clock()
        for turn in range(count):
            lights.show(pictures[turn % 2], protocol=protocol)
        lights.sync()
        return clock() - began

    batch = 2
    while send(batch) < min(_BATCH_SECONDS, seconds) and batch < _LARGEST_BATCH:
        batch *= 2
    before = lights.stats()
    sent, elapsed = 0, 0.0
    while elapsed < seconds:
        elapsed += send(batch)
        sent += batch
    after = lights.stats()
    shown, rejected = (int(after[key]) - int(before[key]) for key in ("frames", "rejected"))
    return Throughput(shown / elapsed, sent, shown, rejected)
