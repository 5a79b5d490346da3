"""A script or a cue: one console command on each line, `# comments`, and `wait MS`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

from lumabus import textfile, words
from lumabus.durations import duration_ms
from lumabus.errors import InputError

MAX_WAIT_MS = 3_600_000


class Command(str):
    """A console line, ready to send. `place` is where it was written, such as `win.txt:12`."""

    place: str

    def __new__(cls, text: str, place: str = "") -> Self:
        command = super().__new__(cls, text)
        command.place = place
        return command


def read(path: str | Path) -> list[tuple[int, str | int]]:
    """Return all the steps of a file, so that one with a bad line is not half run."""
    return parse(textfile.read(path), str(path))


def parse(text: str, source: str) -> list[tuple[int, str | int]]:
    """Return all the steps of a text, as `textfile` gives it."""
    found = list(steps(text.split("\n"), source))
    if not found:
        raise InputError(f"{source} holds no commands")
    return found


def steps(lines: Iterable[str], source: str) -> Iterator[tuple[int, str | int]]:
    """Yield a line number with either a command or the milliseconds to wait."""
    for number, line in enumerate(lines, 1):
        place = f"{source}:{number}"
        try:
            step = _step(line)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if step != "":
            yield number, Command(step, place) if isinstance(step, str) else step


def _step(line: str) -> str | int:
    text = words.without_comment(" ".join(line.split()))
    first, _, rest = text.partition(" ")
    if first.lower() != "wait":
        return text and words.line(text)
    wait_ms = duration_ms(rest.partition(" #")[0])  # no colour can follow, so any # is a comment
    if wait_ms is None or wait_ms > MAX_WAIT_MS:
        raise InputError(
            f"wait takes whole milliseconds from 0 to {MAX_WAIT_MS}, as in `wait 500` or `wait 2s`"
        )
    return wait_ms
