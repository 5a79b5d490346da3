"""MicroPython's own serial port, the one with the REPL."""

import select
import sys

from controller.kernels.stdio import receive, send


class ConsoleLink:
    """The binary streams are used, because the text ones change line endings."""

    has_repl = True

    def __init__(self) -> None:
        readable, writable = select.poll(), select.poll()
        readable.register(sys.stdin, select.POLLIN)
        writable.register(sys.stdout, select.POLLOUT)
        self._readable, self._writable = readable.ipoll, writable.ipoll
        readable.ipoll(0)  # the first call allocates
        self._readinto = sys.stdin.buffer.readinto  # type: ignore[union-attr]
        self._write = sys.stdout.buffer.write
        self._cell = bytearray(1)

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        end = at + (limit if limit < 256 else 256)  # about 6 ms of work on a Pico
        return receive(buffer, at, end, self._readable, self._readinto, self._cell)

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        end = at + (count if count < 256 else 256)
        return send(buffer, at, end, self._writable, self._write, self._cell)

    def close(self) -> None:
        pass
