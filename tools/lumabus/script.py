"""A script: one console command on each line, `# comments`, and `wait MS` for the host."""

import re
from collections.abc import Iterable, Iterator

from lumabus.errors import InputError

MAX_WAIT_MS = 3_600_000


def steps(lines: Iterable[str], source: str) -> Iterator[tuple[int, str | int]]:
    """Yield a line number with either a command or the milliseconds to wait."""
    for number, line in enumerate(lines, 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        if words[0].lower() != "wait":
            yield number, line.strip()
            continue
        digits = " ".join(words[1:])
        if not re.fullmatch("[0-9]{1,7}", digits) or int(digits) > MAX_WAIT_MS:
            raise InputError(
                f"{source}:{number}: wait takes whole milliseconds from 0 to {MAX_WAIT_MS}, "
                "as in `wait 500`"
            )
        yield number, int(digits)
