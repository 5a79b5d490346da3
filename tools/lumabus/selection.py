"""Spells out a console selection, such as `0-7,topper,ch4`, one pixel or lamp at a time."""

from collections.abc import Mapping

from lumabus import ranges
from lumabus.errors import InputError

LAMP = "ch"


def expand(
    text: str, pixel_count: int, zones: Mapping[str, str], lamps: Mapping[str, str]
) -> list[str]:
    """Return a console word for each place, in order: `3` for a pixel, and `ch4` for a lamp."""
    counts = {"": pixel_count, LAMP: 3 * pixel_count}
    places = []
    for part in text.lower().split(","):
        if part in zones:
            prefix, spans = "", zones[part]
        elif part in lamps:
            prefix, spans = LAMP, lamps[part]
        elif part.startswith(LAMP):
            prefix, spans = LAMP, part.removeprefix(LAMP).replace(f"-{LAMP}", "-")
        else:
            prefix, spans = "", part
        for span in spans.split(","):
            numbers = range(counts[prefix]) if span == "all" else ranges.parse(span)
            if numbers is None:
                names = " ".join(["all", *zones, *lamps])
                raise InputError(f"{part[:32]!a} is not N, N-M, chN or: {names}")
            if numbers and ranges.highest(numbers) >= counts[prefix]:
                what = "output" if prefix else "pixel"
                raise InputError(
                    f"{what} {ranges.highest(numbers)} is outside 0-{counts[prefix] - 1}"
                )
            places += [_word(prefix, number, {*zones, *lamps}) for number in numbers]
    return places


def output_of(lamp: str) -> int:
    """Return the output that a lamp's word from `expand` names."""
    return int(lamp.removeprefix(LAMP))


def _word(prefix: str, number: int, names: set[str]) -> str:
    word = f"{prefix}{number}"
    while word in names:  # a zone called ch4 hides output 4, but not as ch04
        word = f"{prefix}0{word.removeprefix(prefix)}"
    return word
