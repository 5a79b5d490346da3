"""Reads a board file and checks it, so that a mistake is found on the host and not on the board."""

import re
import tomllib
from pathlib import Path

from lumabus import paths, textfile
from lumabus.boardfile import contents, hardware, schema
from lumabus.boardfile.contents import pixel_count, zone_pixels
from lumabus.boardfile.keys import Config, show
from lumabus.errors import BoardFileError

__all__ = [
    "Board",
    "BoardFileError",
    "Config",
    "load",
    "parse",
    "pixel_count",
    "resolve",
    "seal",
    "shipped",
    "zone_pixels",
]

Board = Config | str | Path
"""A loaded board file, the name of a shipped one, or the path of the user's own."""

MAX_CHARACTERS = 65536


def shipped() -> list[str]:
    """Return the names of the boards that come with Lumabus."""
    return sorted(path.stem for path in paths.BOARDS.glob("*.toml"))


def resolve(board: Board) -> Config:
    """Return the configuration of a board, loading it if need be."""
    return board if isinstance(board, dict) else load(board)


def load(name_or_path: str | Path) -> Config:
    """Return the configuration of a shipped board, or of a board file."""
    path = Path(name_or_path)
    if name_or_path in shipped():
        path = paths.BOARDS / f"{name_or_path}.toml"
    elif not path.suffix and not path.is_file():
        raise BoardFileError(
            f"there is no board {show(str(name_or_path))}; "
            f"give the path of a board file, or one of {', '.join(shipped())}"
        )
    try:
        return parse(textfile.read(path))
    except textfile.TextFileError as error:
        raise BoardFileError(str(error)) from None
    except BoardFileError as error:
        raise BoardFileError(f"{path}: {error}") from None


def parse(text: str) -> Config:
    """Return the configuration that a board file's text describes, with defaults filled in."""
    config = schema.check(_toml(text.removeprefix("\ufeff")))
    hardware.check(config)
    contents.check(config)
    return config


def seal(config: Config) -> bytes:
    """Return the contents of the board's board.cfg."""
    paths.expose_firmware()
    from controller.platform import storage

    return b"".join(storage.seal([config]))


def _toml(text: str) -> Config:
    if len(text) > MAX_CHARACTERS:
        raise BoardFileError(f"a board file holds at most {MAX_CHARACTERS} characters")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]
        raise BoardFileError(f"not valid TOML: {error}: {line.strip()[:80]!a}") from None
    except (RecursionError, ValueError):
        raise BoardFileError("not valid TOML: a value is too long or too deeply nested") from None
