"""The UF2 format: blocks of 512 bytes, each with one page of flash and its address."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

from lumabus.errors import InputError

FLASH_START = 0x1000_0000
LARGEST_FLASH = 16 << 20
SECTOR = 4096
PAGE = 256
ERASED = b"\xff"

RP2040 = 0xE48BFF56
ABSOLUTE = 0xE48BFF57
RP2350_ARM = 0xE48BFF59
FAMILY_NAMES = {
    RP2040: "an RP2040",
    RP2350_ARM: "an RP2350",
    0xE48BFF5A: "an RP2350's RISC-V cores",
    0xE48BFF5B: "an RP2350's non-secure mode",
}

# Two magic numbers, flags, address, payload size, block number, block count, family, data, magic.
_BLOCK = struct.Struct("<8I476sI")
_MAGIC_START = (0x0A324655, 0x9E5D5157)
_MAGIC_END = 0x0AB16F30
_NOT_FOR_FLASH = 0x0001
_HAS_FAMILY = 0x2000

LARGEST_FILE = (LARGEST_FLASH + SECTOR) // PAGE * _BLOCK.size


@dataclass(frozen=True)
class Block:
    family: int | None
    address: int
    payload: bytes
    count: int  # of the blocks in its family
    raw: bytes


def read(data: bytes) -> Iterator[Block]:
    """Yield the blocks that are meant for the flash."""
    if not data.startswith(struct.pack("<2I", *_MAGIC_START)):
        raise InputError("it is not a UF2 file")
    if len(data) % _BLOCK.size:
        raise InputError("it is cut short")
    for at in range(0, len(data), _BLOCK.size):
        raw = data[at : at + _BLOCK.size]
        *start, flags, address, size, _, count, family, payload, end = _BLOCK.unpack(raw)
        if (*start, end) != (*_MAGIC_START, _MAGIC_END):
            raise InputError(f"its block {at // _BLOCK.size} is damaged")
        if not flags & _NOT_FOR_FLASH:
            yield Block(
                family if flags & _HAS_FAMILY else None, address, payload[:size], count, raw
            )


def flatten(blocks: list[Block]) -> bytearray:
    """Return the flash, from its start, as one family's blocks would leave it."""
    if len({block.address for block in blocks}) < max(block.count for block in blocks):
        raise InputError("it is cut short")
    flash = bytearray()
    for block in blocks:
        at = block.address - FLASH_START
        if len(block.payload) != PAGE or at % PAGE or not 0 <= at < LARGEST_FLASH:
            raise InputError(f"its block for {block.address:08X}h is not a page of the flash")
        flash += ERASED * (at + PAGE - len(flash))
        flash[at : at + PAGE] = block.payload
    return flash


def write(flash: bytes | bytearray, family: int) -> bytes:
    """Return a file that writes all of `flash`, erased pages too.

    Whole sectors, numbered as one run: the RP2040's boot ROM miswrites a file with part of a sector
    in it (erratum RP2040-E14), and either chip restarts at the end of a run.
    """
    flash = flash + ERASED * (-len(flash) % SECTOR)
    count = len(flash) // PAGE
    return b"".join(
        _BLOCK.pack(
            *_MAGIC_START,
            *(_HAS_FAMILY, FLASH_START + at, PAGE, number, count, family),
            bytes(flash[at : at + PAGE]),
            _MAGIC_END,
        )
        for number, at in enumerate(range(0, len(flash), PAGE))
    )
