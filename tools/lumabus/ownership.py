"""Tells the files that Lumabus installed from those that a user wrote, edited or put."""

import re
import zlib

APP_FOLDER = "app"
STORED_FOLDER = "files"
STARTERS = ("boot.py", "main.py", "code.py")

MANIFEST = "image.crc"
"""A heading with the version, then `CRC-32 path` for each file that a user might change."""

_HEADING = "lumabus image 1"
_PATH = re.compile(rf"(?:boot|main|code)\.py|(?:{APP_FOLDER}|{STORED_FOLDER})/[\w-]+\.\w+")
_ENTRY = re.compile(rf"([0-9a-f]{{8}}) ({_PATH.pattern})")

# 0.1.0 left no manifest. These are its starters, with LF and then with CR LF.
_FIRST_RELEASE = {
    "boot.py": (0x56479B36, 0x6BF75368),
    "code.py": (0x90D7E96F, 0x6693EDB0),
    "main.py": (0x992F65C2, 0x25B37DCD, 0xA57A7800, 0xB9A2BC23),  # linked, and plain
}


def with_manifest(files: dict[str, bytes]) -> dict[str, bytes]:
    """Return an image's files and its manifest."""
    lines = [f"{zlib.crc32(files[path]):08x} {path}" for path in files if _PATH.fullmatch(path)]
    return files | {MANIFEST: "".join(f"{line}\n" for line in [_HEADING, *lines]).encode()}


class Record:
    """What an earlier install wrote. A manifest that cannot be read claims nothing."""

    def __init__(self, manifest: bytes) -> None:
        heading, *lines = manifest.decode(errors="replace").splitlines() or [""]
        entries = map(_ENTRY.fullmatch, lines if heading == _HEADING else [])
        self.paths = {entry[2]: int(entry[1], 16) for entry in entries if entry}

    def wrote(self, path: str, crc: int) -> bool:
        return crc == self.paths.get(path) or crc in _FIRST_RELEASE.get(path, ())


def needs_first_release(starter: bytes) -> bool:
    """Does a starter call 0.1.0's `start()`, which has gone?"""
    imports = re.search(rb"^\s*from controller(\.runtimes)? import start\b", starter, re.MULTILINE)
    return bool(imports and re.search(rb"(?<![.\w])start\(", starter))
