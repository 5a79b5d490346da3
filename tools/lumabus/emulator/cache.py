"""The RP2040's flash cache, for an estimate of a real board's speed."""

from collections.abc import Callable
from typing import Any

from lumabus.emulator.pio import CYCLE_NS

_CACHED = range(0x10000000, 0x11000000)
_SIZE, _LINE, _WAYS = 16 * 1024, 8, 2
_SETS = _SIZE // _LINE // _WAYS
_MISS_CYCLES = 60

Read = Callable[[int], int]


class FlashCache:
    """Starts empty. A miss replaces the line of its set that was used longer ago."""

    def __init__(self, clock: Any) -> None:
        self._clock = clock
        self._newer: list[int | None] = [None] * _SETS
        self._older: list[int | None] = [None] * _SETS

    def before(self, read: Read) -> Read:
        """Return `read`, with the cache in front of it. It runs for every instruction."""
        newer, older, tick = self._newer, self._older, self._clock.tick
        start, stop = _CACHED.start, _CACHED.stop

        def cached_read(address: int) -> int:
            if start <= address < stop:
                line = address // _LINE
                index = line % _SETS
                if newer[index] != line:
                    if older[index] != line:
                        tick(_MISS_CYCLES * CYCLE_NS)
                    newer[index], older[index] = line, newer[index]
            return read(address)

        return cached_read
