"""Reads a text file however an editor saved it."""

import codecs
import re
from pathlib import Path

from lumabus.errors import InputError

MAX_BYTES = 16 * 1024 * 1024

_COMMENT = re.compile(r"^\s*#.*|\s# .*")

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class TextFileError(InputError):
    """A file cannot be read, or is not text."""


def read(path: str | Path) -> str:
    """Return the text of a file, as `decode` gives it."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise TextFileError(f"cannot read {path}: {error.strerror}") from None
    return decode(data, str(path))


def read_python(path: str | Path) -> str:
    """Return a module's source. Its strings matter, so a byte that is not understood is refused."""
    text = read(path)
    for number, line in enumerate(text.split("\n"), 1):
        if "\ufffd" in _COMMENT.sub("", line):
            raise TextFileError(f"{path}:{number}: this line is not UTF-8; save the file as UTF-8")
    return text


def decode(data: bytes, source: str = "the input") -> str:
    """Return UTF-8, UTF-16 or UTF-32 as text with no byte-order mark and lines ending in LF.

    Everything that Lumabus reads is ASCII outside its comments. So a byte from a legacy code page
    becomes U+FFFD, which does no harm in a comment and is refused anywhere else.
    """
    if len(data) > MAX_BYTES:
        raise TextFileError(f"{source} is larger than {MAX_BYTES >> 20} MiB, the limit for text")
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise TextFileError(f"{source} is not a text file; save it as UTF-8")
    text = text.replace("\ufeff", "").removesuffix("\x1a")  # DOS tools end a file with Ctrl-Z
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows itself by the zero half of its first ASCII character.
    if data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"
