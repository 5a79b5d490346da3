"""Links carry bytes to and from a host, and never block."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Link(Protocol):
        has_repl: bool

        def read(self, buffer: bytearray, at: int, limit: int) -> int:
            """Put up to `limit` waiting bytes at `buffer[at]`, and return how many."""

        def write(self, buffer: bytearray, at: int, count: int) -> int:
            """Send what can go now of `count` bytes at `buffer[at]`, and return how many."""
