"""A file that is arriving over a link. It is written as a draft, and then read back."""

from controller.errors import Refused
from controller.light.library import open_path
from controller.platform import storage
from controller.platform.blocks import BLOCK, Blocks

_BLOCKS_A_TURN = 32


class Upload:
    """Its methods raise OSError as the filesystem does."""

    def __init__(self, path: str, name: str, size: int, ticket: int) -> None:
        self.name = name
        self.ticket = ticket
        self.heard_at = 0  # the tick of its last line
        self._path = path
        self._size = size
        self._written = 0
        self._checked = 0  # blocks
        self._blocks: Blocks | None = None
        self._file = open(path, "wb")  # noqa: SIM115 (to append, littlefs would copy a sector)

    def write(self, offset: int, data: bytes) -> None:
        if offset + len(data) == self._written:
            return  # sent again, because the reply was lost
        if offset != self._written or offset + len(data) > self._size:
            raise Refused("range", self._progress())
        self._file.write(data)
        if not self._written:
            self._file.flush()  # or FAT would lose, in a power cut, all the room that it has taken
        self._written += len(data)

    def check(self, channels: int) -> int:
        """Read some more of it back, and return how many bytes are left. At 0 it is closed."""
        if self._written < self._size:
            raise Refused("range", self._progress())
        if self._blocks is None:
            self._file.close()
            open_path(self._path, self.name, channels).close()
            self._file = open(self._path, "rb")  # type: ignore[assignment]  # noqa: SIM115
            self._blocks = Blocks(self._file, self.name)
        for number in range(self._checked, min(self._checked + _BLOCKS_A_TURN, self._blocks.count)):
            self._blocks.load(number)
            self._checked += 1
        if self._checked == self._blocks.count:
            self._file.close()
        return self._size - self._checked * BLOCK

    def cancel(self) -> None:
        try:
            self._file.close()
        except OSError:
            pass  # the fault that ended the upload may strike again
        storage.discard(self._path)

    def _progress(self) -> str:
        return "%d of the %d bytes of %s have come" % (self._written, self._size, self.name)
