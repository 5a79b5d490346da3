"""Turns Python values into console words. No value can become a second word or a second line."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice
from typing import cast

from lumabus import ranges
from lumabus.errors import InputError
from lumabus.paths import expose_firmware

LONGEST_LINE = 512

Color = str | int | tuple[int, int, int]
Pixels = str | int | Iterable[int | str]
Value = str | int | float
Duration = int | str
"""Milliseconds, or console text such as "2s"."""

_LARGEST = 10**12
_MOST_PIXELS = 4096
_TAKE_HEX = ("register", "write")
_TAKE_COLOR = ("color", "blink", "breathe")  # of the LP3933, after the group
# Printable ASCII without "~", which starts an Enttec frame.
_NOT_TEXT = re.compile(r"[^ -}]")
_LINE_BREAK = re.compile("[\n-\r\x1c-\x1e\x85\u2028\u2029]")
_COMMENT = re.compile(r"^#|\s#(?:\s|$)")  # so `#ff0000` after a command is a colour
_LOOSE = re.compile(r" ?([-,(]) ?| (?=[)%])")


def without_comment(text: str) -> str:
    return _COMMENT.split(text.strip(), maxsplit=1)[0].rstrip()


def tight(text: str) -> str:
    """Drop the spaces that people put inside a value, as in `0 - 7, 12` and `rgb(1, 2, 3)`."""
    return _LOOSE.sub(lambda mark: mark[1] or "", " ".join(text.split()))


def line(text: str, *, keep_case: bool = False) -> str:
    """Return one command as it is sent, or raise if the board might take it for anything else."""
    bad = _LINE_BREAK.search(text.strip())
    # Splitting also turns the no-break spaces of pasted text into plain ones.
    text = without_comment(" ".join(text.split()))
    if bad := bad or _NOT_TEXT.search(text):
        raise InputError(f"a command is one line of plain ASCII, and cannot hold {bad[0]!r}")
    # In lower case, no name can look like the header of an "Ada" or "Awa" frame.
    text = text if keep_case else _lowered(text)
    if not text:
        raise InputError("there is no command to send; `help` lists them")
    if len(text) > LONGEST_LINE:
        raise InputError(f"a command holds up to {LONGEST_LINE} characters, not {len(text)}")
    return text


def _lowered(text: str) -> str:
    """An app's command gets its words as they were typed, so only its name is lowered."""
    expose_firmware()
    from controller.console.table import COMMANDS

    name, space, rest = text.partition(" ")
    return name.lower() + space + (rest.lower() if name.lower() in COMMANDS else rest)


def word(value: Value) -> str:
    if not isinstance(value, str):
        return number(value)
    text = tight(value)
    if _LINE_BREAK.search(value) or text.split() != [text] or text == "#":
        raise InputError(f"expected one word, not {value[:40]!r}")
    return text


def number(value: float) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"expected a number, not a {type(value).__name__}")
    if not abs(value) < _LARGEST:
        raise InputError(f"a number must be finite and below {_LARGEST:.0e}")
    return f"{Decimal(f'{value:.6f}').normalize():f}"


def color(value: Color) -> str:
    if isinstance(value, str):
        return word(value)
    if isinstance(value, bool):
        return "on" if value else "off"
    if _is_int(value, 0xFFFFFF):
        return f"#{value:06x}"
    if isinstance(value, tuple | list) and len(value) == 3 and all(_is_int(v, 255) for v in value):
        return f"#{bytes(value).hex()}"
    raise InputError("a colour is a name, '#rrggbb', 0xRRGGBB, or (r, g, b) with each 0-255")


def pixels(value: Pixels) -> str:
    """Spell a name, a number or any iterable of them, with runs shortened to `first-last`."""
    if isinstance(value, str):
        return word(value)
    items = list(islice(value, _MOST_PIXELS + 1)) if isinstance(value, Iterable) else [value]
    if not 0 < len(items) <= _MOST_PIXELS or not all(
        isinstance(item, str) or _is_int(item, _LARGEST) for item in items
    ):
        raise InputError(
            f"pixels are a name, text such as '0-7,12', a whole number from 0, "
            f"or 1 to {_MOST_PIXELS} of those"
        )
    return ",".join(ranges.join(word(item) if isinstance(item, str) else item for item in items))


def chip_setting(setting: str, values: Sequence[Value | Color]) -> list[str]:
    """Spell a chip's setting or verb, and each of its values as the console reads it there."""
    name = word(setting).lower()
    spelt = [name]
    for place, value in enumerate(values):
        if name in _TAKE_HEX and _is_int(value, _LARGEST):
            spelt.append(f"{value:02x}")
        elif isinstance(value, bool | tuple) or (name in _TAKE_COLOR and place == 1):
            spelt.append(color(cast(Color, value)))  # a flag is spelt like a lamp's on and off
        else:
            spelt.append(word(value))
    return spelt


def _is_int(value: object, most: int) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and 0 <= value <= most
