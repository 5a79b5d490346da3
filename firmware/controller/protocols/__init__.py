"""Tell lines from frames in the bytes of a link. docs/streaming.md gives the rules.

`decoder` is the front. It hands each item in the `inbox` to the reader of `lines` or of `frames`,
or to `recovery` after damage. Only `formats` knows the layout of a protocol.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Listener(Protocol):
        """Whoever is given all that is not a frame."""

        def line(self, raw: bytes) -> None: ...

        def paused(self, raw: bytes) -> None:
            """The link has paused after this much of a line."""

        def is_echo(self, raw: bytes) -> bool:
            """Whether a line that starts so is the board's own, sent back by a tty."""

        def noise(self) -> None:
            """Binary data that was no frame has ended."""

        def interrupt(self, handover: bytes) -> None:
            """The host asks for the REPL, which is to read `handover` first."""

        def query(self, message: bytes) -> None:
            """An Enttec message that is not DMX has come."""
