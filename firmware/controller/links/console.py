"""MicroPython's own serial port, the one with the REPL."""

import select
import sys

from controller.kernels.stdio import receive, send


class ConsoleLink:
    """The binary streams are used, because the text ones change line endings."""

    has_repl = True
    read = receive
    write = send

    def __init__(self) -> None:
        readable, writable = select.poll(), select.poll()
        readable.register(sys.stdin, select.POLLIN)
        writable.register(sys.stdout, select.POLLOUT)
        self.readable, self.writable = readable.ipoll, writable.ipoll
        readable.ipoll(0)  # the first call allocates
        self.read_cell = sys.stdin.buffer.readinto  # type: ignore[union-attr]
        self.write_cell = sys.stdout.buffer.write
        self.cell = bytearray(1)

    def close(self) -> None:
        pass
