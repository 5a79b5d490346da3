"""Where the device code and the shipped board files are, in a checkout or an installed wheel."""

import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE / "firmware").is_dir()
_ROOT = _PACKAGE if _INSTALLED else _PACKAGE.parents[1]

FIRMWARE = _ROOT / "firmware"
BOARDS = _ROOT / "boards"
LIB = _PACKAGE.parent if _INSTALLED else _ROOT / "lib"


def shipped() -> list[str]:
    """Return the names of the boards that come with Lumabus."""
    return sorted(path.stem for path in BOARDS.glob("*.toml"))


def expose_firmware() -> None:
    """Make `import controller` work on the host."""
    # Last on the path, so that the firmware's code.py cannot hide the standard library's.
    if str(FIRMWARE) not in sys.path:
        sys.path.append(str(FIRMWARE))
