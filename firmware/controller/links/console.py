"""MicroPython's own serial port, the one with the REPL."""

import select
import sys

from ..kernels.stdio import receive


class ConsoleLink:
    """The binary streams are used, because the text ones change line endings."""

    has_repl = True

    def __init__(self) -> None:
        readable, writable = select.poll(), select.poll()
        readable.register(sys.stdin, select.POLLIN)
        writable.register(sys.stdout, select.POLLOUT)
        self._readable, self._writable = readable.ipoll, writable.ipoll
        self._readinto = sys.stdin.buffer.readinto  # type: ignore[union-attr]
        self._cell = bytearray(1)

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        end = at + (limit if limit < 256 else 256)  # about 6 ms of work on a Pico
        return receive(buffer, at, end, self._readable, self._readinto, self._cell)

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        # A poll promises room for one byte only, and a write beyond the room stalls for 500 ms.
        for sent in range(min(count, 64)):
            for _ in self._writable(0):
                break
            else:
                return sent
            self._cell[0] = buffer[at + sent]
            sys.stdout.buffer.write(self._cell)
        return min(count, 64)
