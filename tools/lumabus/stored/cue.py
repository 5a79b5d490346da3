"""Reads a cue's source, and packs its steps for a board. docs/files.md has the format."""

from collections.abc import Sequence
from pathlib import Path

from lumabus import script, textfile
from lumabus.errors import InputError
from lumabus.stored.blocks import CUE, seal

MAX_STEPS = 20_000

Step = tuple[int, str | int]
"""A line number, with a command or the milliseconds to wait."""


def read_cue(path: str | Path) -> list[Step]:
    return parse_cue(textfile.read(path), str(path))


def parse_cue(text: str, source: str = "the cue") -> list[Step]:
    steps: list[Step] = []
    for number, step in script.steps(text.split("\n"), source):
        if len(steps) == MAX_STEPS:
            raise InputError(
                f"{source}:{number}: a cue holds at most {MAX_STEPS} steps; "
                "split it into cues that one cue plays in turn"
            )
        steps.append((number, step))
    if not steps:
        raise InputError(f"{source} holds no commands")
    return steps


def pack_cue(steps: Sequence[Step]) -> bytes:
    """Return the stored file. Nothing is checked against a board."""
    lines = (
        f"{number} wait {step}\n" if isinstance(step, int) else f"{number} {step}\n"
        for number, step in steps
    )
    return seal(CUE, "".join(lines).encode() + b"\n")
