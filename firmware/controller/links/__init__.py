"""Links carry bytes to and from a host, and never block."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Link(Protocol):
        """A link may also have `follow`, which is like `read`, but is asked only for bytes that a
        header has announced. It may wait a few milliseconds for them, if that is quicker.
        And `burst`: how many more waiting frames may be shown in the turn that shows one.
        """

        has_repl: bool

        def read(self, buffer: bytearray, at: int, limit: int) -> int:
            """Put up to `limit` waiting bytes at `buffer[at]`, and return how many."""

        def write(self, buffer: bytearray, at: int, count: int) -> int:
            """Send what can go now of `count` bytes at `buffer[at]`, and return how many."""

        def close(self) -> None:
            """Let go of whatever a soft reset would not."""
