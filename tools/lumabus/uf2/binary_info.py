"""Reads what a pico-sdk program says about itself, as `picotool info` does."""

import re
import struct
from dataclasses import dataclass, field
from typing import Any

from lumabus.errors import InputError
from lumabus.uf2.blocks import FLASH_START

# Between two markers: the start and end of a list of pointers to entries, and the copy table.
_HEADER = re.compile(rb"\xf2\xeb\x88\x71(.{12})\x90\xa3\x1a\xe7", re.DOTALL)
_HEADER_WITHIN = 4096
_MOST_ENTRIES = 10_000
_MOST_COPIES = 32
_LONGEST_TEXT = 256
_POINTER_BYTES = 4

_ID_AND_STRING, _BLOCK_DEVICE = 6, 7  # types of entry
_SDK_TAG = b"RP"
_VERSION_ID = 0x11A9BC3A


@dataclass
class BinaryInfo:
    version: str = ""
    drives: dict[str, slice] = field(default_factory=dict)  # by name, each a part of the flash


def read(flash: bytes | bytearray) -> BinaryInfo:
    header = _HEADER.search(flash, 0, _HEADER_WITHIN)
    if not header:
        raise InputError("it has no binary info, which would give the place of its filesystem")
    first, end, copy_table = struct.unpack("<3I", header[1])
    memory, info = _Memory(flash, copy_table), BinaryInfo()
    for pointer in range(first, end, _POINTER_BYTES)[:_MOST_ENTRIES]:
        (entry,) = memory.unpack("<I", pointer)
        kind, tag = memory.unpack("<H2s", entry)
        if kind == _BLOCK_DEVICE:
            name, address, size = memory.unpack("<4x3I", entry)
            start = address - FLASH_START
            info.drives[memory.text(name) if name else ""] = slice(start, start + size)
        elif (kind, tag) == (_ID_AND_STRING, _SDK_TAG):
            key, value = memory.unpack("<4x2I", entry)
            if key == _VERSION_ID:
                info.version = memory.text(value)
    return info


class _Memory:
    """The program's addresses: the flash, and the parts of it that start-up copies into RAM."""

    def __init__(self, flash: bytes | bytearray, copy_table: int) -> None:
        self._flash = flash
        self._copies: list[tuple[int, ...]] = []
        row = struct.Struct("<3I")  # source, start and end; a source of 0 ends the table
        for address in range(copy_table, copy_table + _MOST_COPIES * row.size, row.size):
            source, start, end = self.unpack(row.format, address)
            if not source:
                break
            self._copies.append((source, start, end))

    def unpack(self, layout: str, address: int) -> tuple[Any, ...]:
        return struct.unpack_from(layout, self._flash, self._find(address, struct.calcsize(layout)))

    def text(self, address: int) -> str:
        at = self._find(address, 1)
        return self._flash[at : at + _LONGEST_TEXT].partition(b"\0")[0].decode(errors="replace")

    def _find(self, address: int, size: int) -> int:
        for source, start, end in self._copies:
            if start <= address < end:
                address += source - start
                break
        if not 0 <= address - FLASH_START <= len(self._flash) - size:
            raise InputError("its binary info is damaged")
        return address - FLASH_START
