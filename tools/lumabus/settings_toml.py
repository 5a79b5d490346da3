"""CircuitPython's settings.toml, which is the user's but must give the firmware enough stack."""

import re

NAME = "settings.toml"

_NUMBER = re.compile(rb"^[ \t]*(\w+)[ \t]*=[ \t]*([^\s#]*)", re.MULTILINE)
_TABLE = re.compile(rb"^[ \t]*\[", re.MULTILINE)


def merged(theirs: bytes, least: bytes) -> bytes:
    """Return their file, with each number of `least` added, or raised if theirs is lower."""
    if not theirs.strip():
        return least
    table = _TABLE.search(theirs)  # CircuitPython reads nothing after the first
    end = table.start() if table else len(theirs)
    top = theirs[:end]
    for key, value in _NUMBER.findall(least):
        top = _raised(top, key, value, b"\r\n" if b"\r\n" in theirs else b"\n")
    return top + theirs[end:]


def _raised(text: bytes, key: bytes, value: bytes, newline: bytes) -> bytes:
    for found in _NUMBER.finditer(text):
        if found[1] == key:
            enough = _integer(found[2]) >= _integer(value)
            return text if enough else text[: found.start(2)] + value + text[found.end(2) :]
    if text and not text.endswith(b"\n"):
        text += newline
    return text + key + b" = " + value + newline


def _integer(text: bytes) -> int:
    try:
        return int(text.strip(b'"'), 0)
    except ValueError:
        return 0
