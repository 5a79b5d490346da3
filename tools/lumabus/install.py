"""Brings a filesystem in line with an image, and touches nothing that is the user's."""

import contextlib
import os
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from lumabus.errors import LumabusError

CONFIG = "board.cfg"
DRIVERS = ("lp3933", "lp8545", "lv5239", "regfield")
STARTERS = ("boot.py", "main.py", "code.py")

OURS = (
    CONFIG,
    *STARTERS,
    "controller",
    "controller.mpy",  # these two are the firmware of 0.1.0
    "controller.txt",
    *(f"lib/{name}{suffix}" for name in DRIVERS for suffix in ("", ".py", ".mpy")),
)
"""Every file and folder that any image may hold. scenes/ is not among them."""

Progress = Callable[[str, int, int], None]
"""Told what is happening, the bytes copied so far, and the bytes to copy."""


class Filesystem(Protocol):
    def checksums(self, tops: list[str]) -> dict[str, int]:
        """Return the CRC-32 of each file that is, or is inside, one of `tops`."""

    def write(self, path: str, data: bytes) -> None:
        """Write a file, and make its folders."""

    def remove(self, path: str) -> None:
        """Remove a file, and the folders that this leaves empty."""

    def rename(self, old: str, new: str) -> None: ...


def install(files: dict[str, bytes], target: Filesystem, progress: Progress | None = None) -> None:
    """Copy the files that differ, remove those of an older image, and read the copies back."""
    wanted = {path: zlib.crc32(data) for path, data in files.items()}
    # A starter that the image lacks, such as MicroPython's boot.py, is the user's.
    present = target.checksums([top for top in OURS if top in files or top not in STARTERS])
    if present == wanted:
        return
    for path in list(present):
        if CONFIG not in present and path in STARTERS:
            target.rename(path, f"{path}.bak")  # Lumabus is new here, so this is the user's.
        elif path in STARTERS or path not in wanted:
            target.remove(path)
        else:
            continue
        del present[path]

    # The starters go last, so that a copy which is cut short leaves a plain REPL.
    changed = [path for path in files if present.get(path) != wanted[path]]
    changed.sort(key=lambda path: (path != CONFIG, path in STARTERS, path))
    done, total = 0, sum(len(files[path]) for path in changed)
    for path in changed:
        if progress:
            progress(path, done, total)
        target.write(path, files[path])
        done += len(files[path])

    if progress:
        progress("verifying", done, total)
    written = target.checksums(changed)
    for path in changed:
        if written.get(path) != wanted[path]:
            raise LumabusError(f"{path} did not read back as it was written; try again")


class Folder:
    """A folder on this computer: an image's, or a CIRCUITPY drive."""

    def __init__(self, root: Path, *, flush: bool = False) -> None:
        self._root = root
        self._flush = flush

    def checksums(self, tops: list[str]) -> dict[str, int]:
        return {
            path.relative_to(self._root).as_posix(): zlib.crc32(path.read_bytes())
            for top in map(self._root.joinpath, tops)
            for path in (top, *top.rglob("*"))
            # macOS writes a hidden twin of each file on a FAT drive.
            if path.is_file() and not path.name.startswith("._")
        }

    def write(self, path: str, data: bytes) -> None:
        (self._root / path).parent.mkdir(parents=True, exist_ok=True)
        with open(self._root / path, "wb") as file:
            file.write(data)
            if self._flush:
                file.flush()
                os.fsync(file.fileno())

    def remove(self, path: str) -> None:
        (self._root / path).unlink()
        with contextlib.suppress(OSError):
            for parent in Path(path).parents[:-1]:
                (self._root / parent).rmdir()

    def rename(self, old: str, new: str) -> None:
        (self._root / old).replace(self._root / new)
