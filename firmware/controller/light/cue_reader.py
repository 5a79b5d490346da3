"""Reads a stored cue, a step at a time. docs/files.md has the format."""

from controller import const
from controller.platform.blocks import CONTENT, HEADER_SIZE, Blocks

_LONGEST_STEP = const(528)  # a console line, and its number


class CueReader:
    is_show = False

    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self.rewind()

    def rewind(self) -> None:
        self._blocks.load(0)
        self._text = bytes(self._blocks.data[HEADER_SIZE:CONTENT])  # read, and not yet given out

    def next_step(self) -> "tuple[int, str | int] | None":
        """The source's line number, with a command or the milliseconds to wait; None at the end."""
        blocks = self._blocks
        while b"\n" not in self._text:
            if len(self._text) > _LONGEST_STEP:
                raise blocks.damaged()
            blocks.load(blocks.number + 1)
            self._text += bytes(blocks.data[:CONTENT])
        if self._text.startswith(b"\n"):
            return None
        step, self._text = self._text.split(b"\n", 1)
        try:
            number, text = step.decode().split(" ", 1)
            return int(number), int(text[5:]) if text.startswith("wait ") else text
        except ValueError:
            raise blocks.damaged()

    def close(self) -> None:
        self._blocks.close()
