"""Copies an image to a CIRCUITPY drive."""

import errno
import os
import re
from pathlib import Path

from lumabus import boardfile, drives, image, textfile
from lumabus.boardfile import Board
from lumabus.flash import identity
from lumabus.flash.identity import FlashError
from lumabus.install import Folder, Progress, Report, install

_BANNER = "boot_out.txt"
_READ_ONLY = (errno.EROFS, errno.EACCES)  # Windows gives the second


def copy_to_drive(
    board: Board,
    drive: str | Path | None = None,
    *,
    progress: Progress | None = None,
    report: Report | None = None,
    replace_starters: bool = False,
) -> Path:
    """Install onto a drive, the only one mounted if none is given, and return its path."""
    config = boardfile.resolve(board)
    root = drives.root(drive) if drive else _find_drive()
    banner = textfile.read(root / _BANNER) if (root / _BANNER).is_file() else ""
    found = re.search(r"CircuitPython (\d+)\.(\d+)\.(\d+).*?; (.*)", banner)
    if not found:
        raise FlashError(f"{root} is not a CIRCUITPY drive: it has no {_BANNER} from CircuitPython")
    identity.check(config, "circuitpython", tuple(map(int, found.group(1, 2, 3))), found[4])
    files, folder = image.files(config), Folder(root, flush=True)
    try:
        install(files, folder, progress, report=report, replace_starters=replace_starters)
    except OSError as error:
        hint = "; reset the board to get its drive back" if error.errno in _READ_ONLY else ""
        raise FlashError(f"cannot write to {root}: {error.strerror}{hint}") from None
    return root


def _find_drive() -> Path:
    # Path.is_file would raise for a locked or disconnected drive.
    places = [place for place in drives.mounted("CIRCUITPY*") if os.path.isfile(place / _BANNER)]
    if len(places) != 1:
        found = " and ".join(map(str, places)) or "no CIRCUITPY drive"
        raise FlashError(f"found {found}; name the one to use with --drive")
    return places[0]
