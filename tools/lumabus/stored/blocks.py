"""Cuts a cue or a show into the checked blocks of a stored file. docs/files.md has the format."""

import struct
import zlib

from lumabus.paths import expose_firmware

expose_firmware()
from controller.platform.blocks import (  # noqa: E402
    BLOCK,
    CONTENT,
    CUE,
    HEADER,
    HEADER_SIZE,
    SHOW,
    VERSION,
)

__all__ = ["BLOCK", "CONTENT", "CUE", "HEADER_SIZE", "MAX_BYTES", "SHOW", "seal"]

MAX_BYTES = BLOCK << 16  # a show's index counts blocks in 16 bits
_STAMP = (1 << 30) - 1  # a larger number would make MicroPython allocate


def seal(mark: bytes, body: bytes) -> bytes:
    """Return the file that holds `body` after its header."""
    count = -(-(HEADER_SIZE + len(body)) // CONTENT)
    # Without a stamp in the blocks' own CRCs, all files of one size would have the same CRC-32,
    # and flashing would take a changed file for the old one.
    stamp = zlib.crc32(mark + body) & _STAMP
    content = struct.pack(HEADER, mark, VERSION, stamp, count) + body
    file = bytearray()
    for number in range(count):
        block = content[number * CONTENT : (number + 1) * CONTENT].ljust(CONTENT, b"\0")
        file += block + zlib.crc32(block, stamp ^ number).to_bytes(4, "little")
    return bytes(file)
