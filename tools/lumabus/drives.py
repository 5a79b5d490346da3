"""Where a computer mounts a board's USB drive."""

import glob
import re
import string
import sys
from pathlib import Path

_MOUNTS = ("/Volumes", "/media", "/media/*", "/run/media/*", "/mnt")


def mounted(label: str) -> list[Path]:
    """Return the places that may hold a drive whose label matches a pattern."""
    if sys.platform == "win32":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase]
    return [Path(place) for mount in _MOUNTS for place in sorted(glob.glob(f"{mount}/{label}"))]


def root(drive: str | Path) -> Path:
    """On Windows a bare `E:` would mean that drive's current folder."""
    return Path(f"{drive}/" if re.fullmatch("[A-Za-z]:", str(drive)) else drive)
