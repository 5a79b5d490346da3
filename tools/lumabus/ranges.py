"""Numbers and the ranges that spell them. A range may run downwards."""

import re
from collections.abc import Iterable

_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


def parse(text: str) -> range | None:
    """Return the numbers of `12`, `0-7` or `7-0`, or None for any other text."""
    if not (ends := _RANGE.fullmatch(text)):
        return None
    first, last = int(ends[1]), int(ends[2] or ends[1])
    step = 1 if first <= last else -1
    return range(first, last + step, step)


def highest(numbers: range) -> int:
    return max(numbers[0], numbers[-1])


def join(items: Iterable[int | str]) -> list[str]:
    """Spell each run of neighbouring numbers as one range. Text stays as it is."""
    parts: list[str] = []
    run: list[int] = []
    for item in items:
        if isinstance(item, int) and run and abs(item - run[-1]) == 1 and item not in run[-2:]:
            run.append(item)
            parts[-1] = f"{run[0]}-{item}"
        else:
            run = [item] if isinstance(item, int) else []
            parts.append(str(item))
    return parts
