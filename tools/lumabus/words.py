"""Turns Python values into console words. No value can become a second word or a second line."""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice

from lumabus.errors import InputError

LONGEST_LINE = 512

Color = str | int | tuple[int, int, int]
Pixels = str | int | Iterable[int]
Value = str | int | float

_LARGEST = 10**12
_MOST_PIXELS = 4096
# Printable ASCII without "~", which starts an Enttec frame.
_NOT_TEXT = re.compile(r"[^\t -}]")


def line(text: str) -> str:
    """Return one command as it is sent, or raise if the board might take it for anything else."""
    if bad := _NOT_TEXT.search(text.strip()):
        raise InputError(f"a command is one line of plain ASCII, and cannot hold {bad[0]!r}")
    # In lower case, no name can look like the header of an "Ada" or "Awa" frame.
    text = " ".join(text.lower().split())
    if not text or text.startswith("#"):
        raise InputError("there is no command to send; `help` lists them")
    if len(text) > LONGEST_LINE:
        raise InputError(f"a command holds up to {LONGEST_LINE} characters, not {len(text)}")
    return text


def word(value: Value) -> str:
    if not isinstance(value, str):
        return number(value)
    if value.split() != [value]:
        raise InputError(f"expected one word, not {value[:40]!r}")
    return value


def number(value: float) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"expected a number, not a {type(value).__name__}")
    if not abs(value) < _LARGEST:
        raise InputError(f"a number must be finite and below {_LARGEST:.0e}")
    return f"{Decimal(f'{value:.6f}').normalize():f}"


def color(value: Color) -> str:
    if isinstance(value, str):
        return word(value)
    if _is_int(value, 0xFFFFFF):
        return f"#{value:06x}"
    if isinstance(value, tuple | list) and len(value) == 3 and all(_is_int(v, 255) for v in value):
        return f"#{bytes(value).hex()}"
    raise InputError("a colour is a name, '#rrggbb', 0xRRGGBB, or (r, g, b) with each 0-255")


def pixels(value: Pixels) -> str:
    """Spell a zone, an index or any iterable of indexes, with runs shortened to `first-last`."""
    if isinstance(value, str):
        return word(value)
    indexes = list(islice(value, _MOST_PIXELS + 1)) if isinstance(value, Iterable) else [value]
    if not 0 < len(indexes) <= _MOST_PIXELS or not all(_is_int(i, _LARGEST) for i in indexes):
        raise InputError(
            f"pixels are a zone, text such as '0-7,12', or 1 to {_MOST_PIXELS} whole numbers from 0"
        )
    runs: list[list[int]] = []
    for index in indexes:
        if runs and index == runs[-1][1] + 1:
            runs[-1][1] = index
        else:
            runs.append([index, index])
    return ",".join(f"{first}" if first == last else f"{first}-{last}" for first, last in runs)


def _is_int(value: object, most: int) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and 0 <= value <= most
