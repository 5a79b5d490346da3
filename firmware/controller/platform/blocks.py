"""Reads the checked blocks that a stored cue or show is made of. docs/files.md has the format."""

import struct
from binascii import crc32

from controller import const
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

VERSION = const(1)
BLOCK = const(256)
CONTENT = const(252)  # the rest of a block is its CRC-32
HEADER = "<8sHII"  # the kind's mark, the version, the stamp, and the number of blocks
HEADER_SIZE = const(18)
CUE = b"lumacue\0"
SHOW = b"lumashow"

# The CRC-32 of any bytes that end in their own. Unlike most CRCs, it is a small integer, so
# comparing with it allocates nothing.
_SOUND = const(0x2144DF1C)
_FROM_END = const(2)


class Blocks:
    """An open file. `data` holds the block `number`, at first the one with the header."""

    def __init__(self, file: "BinaryIO", name: str) -> None:
        self.name = name
        self.data = bytearray(BLOCK)
        self.number = -1
        self._file = file
        self._read(0)
        self.mark, version, self._stamp, self.count = struct.unpack_from(HEADER, self.data)
        if self.mark not in (CUE, SHOW):
            raise self.damaged()
        if version != VERSION:
            raise Refused("storage", "file %s has format %d; update the firmware" % (name, version))
        if file.seek(0, _FROM_END) != self.count * BLOCK:
            raise self.damaged()
        self.load(0)

    def load(self, number: int) -> None:
        if number != self.number:
            self.number = -1
            # The seed exposes a sound block from another place, or from another file.
            if self._read(number) != BLOCK or crc32(self.data, self._stamp ^ number) != _SOUND:
                raise self.damaged()
            self.number = number

    def damaged(self) -> Refused:
        return Refused("storage", "file %s is damaged; put it again" % self.name)

    def close(self) -> None:
        self._file.close()

    def _read(self, number: int) -> int:
        try:
            self._file.seek(number * BLOCK)
            return self._file.readinto(self.data)  # type: ignore[attr-defined, no-any-return]
        except OSError:
            raise self.damaged()
