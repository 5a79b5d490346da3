"""Recognise a frame's header."""

from controller import const
from controller.protocols.formats import BAD_HEADER, FRAMES, QUERY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.protocols.formats import Protocol
    from controller.protocols.inbox import Inbox

# What can start at a place.
OTHER = const(0)
FOUND = const(1)
PARTIAL = const(2)  # too few bytes have come to tell
DAMAGED = const(3)

_LONGEST_MAGIC = const(3)


def _index_magics() -> "dict[int, Protocol | None]":
    """Each magic as a number, to its protocol. What is only the start of a magic gives None."""
    index: dict[int, Protocol | None] = {}
    for protocol in (QUERY,) + FRAMES:
        number = 0
        for byte in protocol.magic:
            index.setdefault(number, None)
            number = number * 256 + byte
        index[number] = protocol
    del index[0]
    return index


_MAGICS = _index_magics()


class Header:
    """The protocol and the whole size that a header declares. With no header, None and 0."""

    def __init__(self, inbox: "Inbox") -> None:
        self._inbox = inbox
        self.protocol: Any = None
        self.size = 0

    def matches(self, other: "Header") -> bool:
        return self.size == other.size and self.protocol is other.protocol

    def remember(self, other: "Header") -> None:
        self.protocol = other.protocol
        self.size = other.size

    def read(self, at: int) -> int:
        """Become the header at `at`, and return FOUND; or say what is there instead."""
        self.size = 0
        self.protocol = None
        if not self._read_magic(at):
            return PARTIAL
        protocol = self.protocol
        if protocol is None:
            return OTHER
        if at + protocol.header > self._inbox.end:
            return PARTIAL
        length: int = protocol.length(self._inbox.data, at)
        if length < 0:
            return DAMAGED if length == BAD_HEADER else OTHER
        self.size = protocol.header + length + protocol.trailer
        return FOUND

    def may_start(self, at: int) -> bool:
        """The same, but say only whether a header, whole or not, starts there."""
        return self.read(at) in (FOUND, PARTIAL)

    def _read_magic(self, at: int) -> bool:
        """Take the protocol of the longest magic at `at`. False if more bytes might change it."""
        inbox, stop = self._inbox, at + _LONGEST_MAGIC
        number = 0
        while at < stop:
            if at == inbox.end:
                return False
            number = number * 256 + inbox.data[at]
            if number not in _MAGICS:
                break
            self.protocol = _MAGICS[number]
            at += 1
        return True
