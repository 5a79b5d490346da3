"""Recordings of a serial stream. They have no header, so opening one reads it through once."""

from collections.abc import Iterator
from typing import BinaryIO

from lumabus.errors import ShowFileError
from lumabus.shows.show import Show

_GLEDIATOR_START = b"\x01"
_GLEDIATOR_MAX_CHANNELS = 3 << 18  # 512 x 512 pixels
_TPM2_START, _TPM2_END = 0xC9, 0x36
_TPM2_DATA, _TPM2_COMMAND, _TPM2_ANSWER = 0xDA, 0xC0, 0xAA


class Glediator(Show):
    """Each frame is a 01 byte and then RGB, in which 01 never occurs."""

    signatures = (_GLEDIATOR_START,)
    format = "Glediator"

    def __init__(self, file: BinaryIO, name: str) -> None:
        super().__init__(file, name)
        size = len(file.read(_GLEDIATOR_MAX_CHANNELS + 2).split(_GLEDIATOR_START, 2)[1])
        if size % 3 or not 0 < size <= _GLEDIATOR_MAX_CHANNELS:
            raise ShowFileError(
                f"{name} is not a show: it starts like a Glediator recording, but its first frame "
                f"is not 1 to {_GLEDIATOR_MAX_CHANNELS // 3} whole pixels"
            )
        self.ranges = [range(size)]
        self.frame_count = sum(1 for _ in self._stored_frames())

    def _stored_frames(self) -> Iterator[bytes]:
        size = 1 + self.channel_count
        for number, offset in enumerate(range(0, self._size, size), 1):
            self._file.seek(offset)
            data = self._take(size, f"frame {number}")
            if data.rfind(_GLEDIATOR_START) != 0:
                raise self._damaged(f"frame {number} is not as long as the first")
            yield data[1:]


class Tpm2(Show):
    """TPM2 packets, one after another. Those that carry no pixels are passed over."""

    signatures = (bytes([_TPM2_START, _TPM2_DATA]), bytes([_TPM2_START, _TPM2_COMMAND]))
    format = "TPM2"

    def __init__(self, file: BinaryIO, name: str) -> None:
        super().__init__(file, name)
        self.frame_count = longest = 0
        for data in self._payloads():
            self.frame_count += 1
            longest = max(longest, len(data))
        if not longest:
            raise self._damaged("it holds no pixels")
        self.ranges = [range(longest)]

    def _stored_frames(self) -> Iterator[bytes]:
        # A short frame leaves the other channels as they were, as it would on the wire.
        frame = bytes(self.channel_count)
        for data in self._payloads():
            frame = data + frame[len(data) :]
            yield frame

    def _payloads(self) -> Iterator[bytes]:
        offset = 0
        while offset < self._size:
            where = f"the packet at byte {offset}"
            self._file.seek(offset)
            start, kind, high, low = self._take(4, where)
            if start != _TPM2_START or kind not in (_TPM2_DATA, _TPM2_COMMAND, _TPM2_ANSWER):
                raise self._damaged(f"no TPM2 packet starts at byte {offset}")
            data = self._take((high << 8 | low) + 1, where)
            if data[-1] != _TPM2_END:
                raise self._damaged(f"{where} has no end byte")
            offset += 4 + len(data)
            if kind == _TPM2_DATA:
                yield data[:-1]
