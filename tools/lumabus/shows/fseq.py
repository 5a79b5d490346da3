"""The .fseq files of xLights and Falcon Player: versions 1 and 2, compressed and sparse."""

import struct
import zlib
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

import zstandard

from lumabus.errors import ShowFileError
from lumabus.shows.show import MAX_CHANNELS, Show

_HEADER = struct.Struct("<4xHBB2xIIBxBBB")
_HEADER_SIZES = {1: 28, 2: 32}
_COMPRESSIONS = ("uncompressed", "zstd", "zlib")
_CHUNK = 1 << 16


class _Block(NamedTuple):
    frames: range
    offset: int
    size: int


class Fseq(Show):
    signatures = (b"PSEQ", b"FSEQ")

    def __init__(self, file: BinaryIO, name: str) -> None:
        super().__init__(file, name)
        fields = _HEADER.unpack(self._take(_HEADER.size, "the header"))
        data_at, minor, major, self._frame_size, self.frame_count, step_ms = fields[:6]
        if major not in _HEADER_SIZES:
            raise ShowFileError(f"{name} is FSEQ version {major}.{minor}; 1 and 2 can be played")
        packing, block_count, range_count = fields[6:] if major == 2 else (0, 0, 0)
        block_count |= (packing & 0xF0) << 4
        if packing & 0x0F >= len(_COMPRESSIONS):
            raise self._damaged(f"compression {packing & 0x0F} is not none, zstd or zlib")
        if not 0 < self._frame_size <= MAX_CHANNELS:
            raise self._damaged(f"a frame has 1 to {MAX_CHANNELS} channels, not {self._frame_size}")
        if not self.frame_count or not step_ms:
            raise self._damaged(f"its header gives {self.frame_count} frames of {step_ms} ms")
        if data_at < _HEADER_SIZES[major] + 8 * block_count + 6 * range_count:
            raise self._damaged("its frames start inside its header")

        self.step_ms = step_ms
        self._compression = _COMPRESSIONS[packing & 0x0F]
        self.format = f"FSEQ {major}.{minor}, {self._compression}"
        file.seek(_HEADER_SIZES[major])
        table = list(struct.iter_unpack("<II", self._take(8 * block_count, "the block table")))
        self.ranges = self._read_ranges(range_count)
        self._blocks = self._place_blocks(table, data_at)

    def _read_ranges(self, count: int) -> list[range]:
        ranges = []
        for _ in range(count):
            length, first = divmod(int.from_bytes(self._take(6, "the ranges"), "little"), 1 << 24)
            if length:
                ranges.append(range(first, first + length))
        if sum(map(len, ranges)) > self._frame_size:
            raise self._damaged("its sparse ranges hold more channels than a frame does")
        return ranges or [range(self._frame_size)]

    def _place_blocks(self, table: list[tuple[int, int]], offset: int) -> list[_Block]:
        if self._compression == "uncompressed":
            table = [(0, self.frame_count * self._frame_size)]
        # Writers reserve more entries than they fill. With none filled, all the data is one block.
        table = [entry for entry in table if entry[1]] or [(0, max(1, self._size - offset))]
        firsts = [first for first, _ in table]
        if firsts[0] != 0 or firsts != sorted(firsts):
            raise self._damaged("its block table is out of order")
        blocks = []
        for (first, size), stop in zip(table, [*firsts[1:], self.frame_count], strict=True):
            blocks.append(_Block(range(first, min(stop, self.frame_count)), offset, size))
            offset += size
        if offset > self._size:
            raise ShowFileError(f"{self.name} is cut short: it has {self._size} of {offset} bytes")
        return blocks

    def _stored_frames(self) -> Iterator[bytes]:
        for block in self._blocks:
            # Only the frames that the table promises are unpacked, so a bomb stays packed.
            read = self._unpacker(_Slice(self._file, block.offset, block.size))
            for number in block.frames:
                try:
                    data = read(self._frame_size)
                except (zlib.error, zstandard.ZstdError) as error:
                    raise self._damaged(f"frame {number + 1} does not unpack ({error})") from None
                if len(data) < self._frame_size:
                    raise self._damaged(f"frame {number + 1} of {self.frame_count} is missing")
                yield data

    def _unpacker(self, source: "_Slice") -> Callable[[int], bytes]:
        if self._compression == "zstd":
            # The decoder itself refuses a window above 128 MiB.
            decoder = zstandard.ZstdDecompressor()
            return decoder.stream_reader(source, read_across_frames=True).read  # type: ignore[arg-type]
        return _Inflater(source).read if self._compression == "zlib" else source.read


class _Slice:
    """A part of a file, with a position of its own."""

    def __init__(self, file: BinaryIO, offset: int, size: int) -> None:
        self._file = file
        self._offset = offset
        self._end = offset + size

    def read(self, count: int) -> bytes:
        self._file.seek(self._offset)
        data = self._file.read(min(count, self._end - self._offset))
        self._offset += len(data)
        return data


class _Inflater:
    """Reads a zlib stream, never unpacking more than was asked for."""

    def __init__(self, source: _Slice) -> None:
        self._source = source
        self._decoder = zlib.decompressobj(zlib.MAX_WBITS | 32)  # a zlib or a gzip header

    def read(self, count: int) -> bytes:
        data = bytearray()
        while len(data) < count and not self._decoder.eof:
            packed = self._decoder.unconsumed_tail or self._source.read(_CHUNK)
            unpacked = self._decoder.decompress(packed, count - len(data))
            if not packed and not unpacked:
                break
            data += unpacked
        return bytes(data)
