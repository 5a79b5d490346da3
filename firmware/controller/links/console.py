"""MicroPython's own serial port, the one with the REPL."""

import select
import sys

from controller import const
from controller.kernels.stdio import receive, send

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FULL_READ = const(256)  # the most that `receive` takes


class ConsoleLink:
    """The binary streams are used, because the text ones change line endings."""

    has_repl = True
    read = receive
    write = send

    def __init__(self, bulk: bool) -> None:
        self._may_bulk = bulk
        self._bulk: Any = None
        readable, writable = select.poll(), select.poll()
        readable.register(sys.stdin, select.POLLIN)
        writable.register(sys.stdout, select.POLLOUT)
        self.readable, self.writable = readable.ipoll, writable.ipoll
        readable.ipoll(0)  # the first call allocates
        self.read_cell = sys.stdin.buffer.readinto  # type: ignore[union-attr]
        self.write_cell = sys.stdout.buffer.write
        self.cell = bytearray(1)

    def follow(self, buffer: bytearray, at: int, limit: int) -> int:
        if self._bulk:
            return self._bulk.follow(buffer, at, limit)
        count = self.read(buffer, at, limit)
        # Loading takes RAM, and time in which a bridge chip's bytes are lost. So it waits for need.
        if count == _FULL_READ and self._may_bulk:
            self._load_bulk()
        return count

    def _load_bulk(self) -> None:
        self._may_bulk = False
        try:
            from controller.links import micropython_bulk

            self._bulk = micropython_bulk.BulkReader(self)
        except MemoryError:
            pass

    def close(self) -> None:
        pass
