"""Turns the words of a reply into Python values."""

from collections.abc import Callable
from typing import TypeVar

from lumabus.errors import ProtocolError

Rgb = tuple[int, int, int]
Light = Rgb | int
"""The colour of a pixel, or the level of a lamp, 0-255."""

_T = TypeVar("_T")


def parse(convert: Callable[[str], _T], text: str) -> _T:
    try:
        return convert(text)
    except ValueError:
        raise ProtocolError(f"cannot make sense of {text[:40]!r} in the board's reply") from None


def light(text: str) -> Light:
    return rgb(text) if text.startswith("#") else int(text)


def rgb(text: str) -> Rgb:
    red, green, blue = bytes.fromhex(text.removeprefix("#"))
    return red, green, blue
