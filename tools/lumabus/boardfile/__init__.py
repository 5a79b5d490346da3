"""Reads a board file and checks it, so that a mistake is found on the host and not on the board."""

import os
import re
import tomllib
from pathlib import Path

from lumabus import paths, textfile
from lumabus.boardfile import attachments, contents, hardware, names, schema
from lumabus.boardfile.advice import warnings
from lumabus.boardfile.attachments import stored_name, stored_names
from lumabus.boardfile.keys import Config, show
from lumabus.boardfile.names import lamp_outputs, pixel_count, zone_pixels
from lumabus.errors import BoardFileError
from lumabus.paths import shipped

__all__ = [
    "Board",
    "BoardFileError",
    "Config",
    "lamp_outputs",
    "load",
    "parse",
    "pixel_count",
    "resolve",
    "seal",
    "shipped",
    "stored_name",
    "stored_names",
    "warnings",
    "zone_pixels",
]

Board = Config | str | Path
"""A loaded board file, the name of a shipped one, or the path of the user's own."""

MAX_CHARACTERS = 65536
MAX_KEY_PARTS = 8

# Each alternative also matches when it is left open, so that no text is searched twice.
_STRING_OR_COMMENT = re.compile(
    r"""
      "{3} (?: \\. | [^\\] )*? (?: "{3,5} | \\?\Z )
    | '{3} .*? (?: '{3,5} | \Z )
    | " (?: \\[^\n] | [^"\\\n] )* "?
    | ' [^'\n]* '?
    | \# [^\n]*
    """,
    re.DOTALL | re.VERBOSE,
)
# Text pasted from a web page has no-break spaces, which TOML allows only in those two.
_STRING_COMMENT_OR_SPACE = re.compile(
    f"({_STRING_OR_COMMENT.pattern})|[\xa0\u202f]", _STRING_OR_COMMENT.flags
)


def resolve(board: Board) -> Config:
    """Return the configuration of a board, loading it if need be."""
    return board if isinstance(board, dict) else load(board)


def load(name_or_path: str | Path) -> Config:
    """Return the configuration of a shipped board, or of a board file."""
    path = Path(name_or_path)
    if name_or_path in shipped():
        path = paths.BOARDS / f"{name_or_path}.toml"
    elif not path.suffix and not os.path.isfile(path):
        if str(path).lower() in shipped():
            return load(str(path).lower())
        raise BoardFileError(
            f"there is no board {show(str(name_or_path))}; "
            f"give the path of a board file, or one of {', '.join(shipped())}"
        )
    try:
        return parse(textfile.read(path), folder=path.parent)
    except textfile.TextFileError as error:
        raise BoardFileError(str(error)) from None
    except BoardFileError as error:
        raise BoardFileError(f"{path}: {error}") from None


def parse(text: str, folder: str | Path = ".") -> Config:
    """Return the configuration that a board file's text describes, with defaults filled in.

    `app` and `files` are looked for from `folder`.
    """
    config = schema.check(_toml(text.removeprefix("\ufeff")))
    hardware.check(config)
    names.settle(config)
    contents.check(config)
    attachments.locate(config, Path(folder))
    return config


def seal(config: Config) -> bytes:
    """Return the contents of the board's board.cfg."""
    paths.expose_firmware()
    from controller.platform import storage

    return b"".join(storage.seal([attachments.without_paths(config)]))


def _toml(text: str) -> Config:
    if len(text) > MAX_CHARACTERS:
        raise BoardFileError(f"a board file holds at most {MAX_CHARACTERS} characters")
    text = _STRING_COMMENT_OR_SPACE.sub(lambda found: found[1] or " ", text)
    _refuse_long_keys(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]
        raise BoardFileError(f"not valid TOML: {error}: {line.strip()[:80]!a}") from None
    except (RecursionError, ValueError):
        raise BoardFileError("not valid TOML: a value is too long or too deeply nested") from None


def _refuse_long_keys(text: str) -> None:
    """tomllib's time and memory grow with the square of a dotted key's length."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        if any(piece.count(".") >= MAX_KEY_PARTS for piece in re.split("[=,]", line)):
            raise BoardFileError(f"line {number}: a key has at most {MAX_KEY_PARTS} dotted parts")
