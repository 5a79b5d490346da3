"""What every show format gives the player."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import BinaryIO, ClassVar

from lumabus.errors import InputError, ShowFileError

MAX_CHANNELS = 1 << 24  # as far as a sparse range can start; it bounds the memory of a frame
RECORDING_STEP_MS = 40  # a recording stores no frame rate


class Show(ABC):
    """An open show file, of which one frame is in memory at a time."""

    signatures: ClassVar[tuple[bytes, ...]]
    format: str
    frame_count: int
    step_ms: int | None = None  # recordings store none
    ranges: list[range]  # the channels that a frame stores, counted from 0

    def __init__(self, file: BinaryIO, name: str) -> None:
        self.name = name
        self._file = file
        self._size = file.seek(0, os.SEEK_END)
        file.seek(0)

    @property
    def channel_count(self) -> int:
        return max(stored.stop for stored in self.ranges)

    def describe_ranges(self) -> str:
        """The stored channels as show programs count them, such as `1-768, 1001-1300`."""
        return ", ".join(f"{stored.start + 1}-{stored.stop}" for stored in self.ranges)

    def window(self, start_channel: int, pixels: int) -> range:
        """The channels that land on so many pixels, in whole pixels. `start_channel` is from 1."""
        start = start_channel - 1
        stop = start + 3 * pixels
        if not any(stored.start < stop and start < stored.stop for stored in self.ranges):
            raise InputError(
                f"{self.name} holds channels {self.describe_ranges()}, and the board would take "
                f"{start + 1}-{stop}; choose others with --start-channel"
            )
        return range(start, min(stop, self.channel_count + (start - self.channel_count) % 3))

    def frames(self, window: range | None = None) -> Iterator[bytes]:
        """Yield each frame's channels in `window` (all, by default); those not stored are 0."""
        if window is None:
            window = range(self.channel_count)
        copies = []
        offset = 0
        for stored in self.ranges:
            start, stop = max(stored.start, window.start), min(stored.stop, window.stop)
            if start < stop:
                copies.append((start - window.start, offset + start - stored.start, stop - start))
            offset += len(stored)
        frame = bytearray(len(window))
        for data in self._stored_frames():
            for target, source, length in copies:
                frame[target : target + length] = data[source : source + length]
            yield bytes(frame)

    @abstractmethod
    def _stored_frames(self) -> Iterator[bytes]:
        """Yield each frame as it is stored: its ranges, one after another."""

    def _take(self, count: int, what: str) -> bytes:
        data = self._file.read(count)
        if len(data) < count:
            raise ShowFileError(f"{self.name} is cut short: it ends inside {what}")
        return data

    def _damaged(self, why: str) -> ShowFileError:
        return ShowFileError(f"{self.name} is damaged: {why}")
