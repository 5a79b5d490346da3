"""A serial link whose other end is a Python object."""

_LONGEST_LINE = 65536


class Link:
    """The firmware calls `read` and `write`. Everything else is the host's."""

    def __init__(self, has_repl: bool) -> None:
        self.has_repl = has_repl
        self.reading = True  # False plays a host that never reads
        self.pending = bytearray()  # sent, and not yet taken by the board
        self.received = bytearray()  # every byte from the board, until the host clears it
        self.lines: list[str] = []  # the same as text
        self._partial = b""

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        count = min(limit, len(self.pending))
        buffer[at : at + count] = self.pending[:count]
        del self.pending[:count]
        return count

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        if not self.reading:
            return 0
        data = bytes(buffer[at : at + count])
        self.received += data
        *lines, rest = (self._partial + data).split(b"\n")
        self.lines += [line.removesuffix(b"\r").decode(errors="replace") for line in lines]
        self._partial = rest[-_LONGEST_LINE:]
        return len(data)

    def close(self) -> None:
        """The host's end outlives the firmware."""

    def forget_partial_line(self) -> None:
        """An Enttec reply or a typing echo has no line ending, and would spoil the next line."""
        self._partial = b""
