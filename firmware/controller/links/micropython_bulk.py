"""Read a frame from MicroPython's console in a few calls, where each byte would take three.

`sys.stdin.buffer.readinto` waits until its buffer is full, so a cut frame would stop the firmware.
But when the console runs dry, MicroPython asks the terminal that `os.dupterm` has set. The reader
is that terminal for the length of a read. It waits a little, and then ends the read with filler.
A byte may still come between two fillers, so the place of each one is marked for its removal.

Two things are not promised: that a read asks the terminal, which the ESP32 of 1.25 does not, and
that it stores each byte before it asks for the next.
"""

import io
import os
import sys
from time import ticks_diff, ticks_ms

from controller import const
from controller.kernels.micropython_bulk import give_filler, read_guarded, sift
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.links import Link

# A read may end with a chunk of filler, at about 50 µs a byte. Four chunks hold 256 pixels.
_CHUNK = const(196)
_GAP_MS = const(3)  # longer than a USB host leaves within one write
_TURN_MS = const(8)
_BACKLOG = const(128)


class BulkReader(io.IOBase):
    def __init__(self, console: "Link") -> None:
        self._read = console.read
        self._readinto = sys.stdin.buffer.readinto  # type: ignore[union-attr]
        self._chunk = bytearray(_CHUNK)  # all zeros between reads
        self._marks = bytearray(_CHUNK)
        self._started_ms = ticks_ms()
        self._slow = False  # bytes are taken one at a time

    def follow(self, buffer: bytearray, at: int, limit: int) -> int:
        if self._slow:
            # A slow sender is not waited for again, until its bytes pile up.
            count = self._read(buffer, at, limit)
            self._slow = count < _BACKLOG
            return count
        self._started_ms = ticks_ms()
        count = 0
        while count < limit and not self._slow and not self._late():
            count = self._read_chunk(buffer, at + count, limit - count) + count
        return count

    def _read_chunk(self, buffer: bytearray, at: int, count: int) -> int:
        if count > _CHUNK:
            count = _CHUNK
        if not read_guarded(os.dupterm, self, self._readinto, self._chunk, count):
            self._slow = True  # the user has set a terminal, which may be the frame's source
            return self._read(buffer, at, count)
        if self._slow:
            count = sift(self._chunk, self._marks, count)
        copy(buffer, self._chunk, at, 0, count)
        copy(self._chunk, self._marks, 0, 0, _CHUNK)  # which are all zeros again
        return count

    def _late(self) -> bool:
        return ticks_diff(ticks_ms(), self._started_ms) >= _TURN_MS

    # MicroPython calls the methods below.

    def readinto(self, cell: bytearray) -> int:
        if not self._slow:
            dry_ms = ticks_ms()
            while ticks_diff(ticks_ms(), dry_ms) < _GAP_MS and not self._late():
                if self._read(cell, 0, 1):
                    return 1
            self._slow = True
        return give_filler(self._chunk, self._marks, _CHUNK, cell)

    def write(self, data: bytes) -> int:
        return len(data)

    def ioctl(self, request: int, argument: int) -> int:
        return 0
