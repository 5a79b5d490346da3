"""What an install needs of a filesystem, and one that is a folder on this computer."""

import contextlib
import os
import shutil
import zlib
from pathlib import Path
from typing import Protocol

_USUAL_BLOCK = 1024  # of a CIRCUITPY drive, for Windows, which has no statvfs


class Filesystem(Protocol):
    def checksums(self, tops: list[str]) -> dict[str, int]:
        """Return the CRC-32 of each file that is, or is inside, one of `tops`."""

    def sizes(self, tops: list[str]) -> dict[str, int]:
        """Return the size of each of the same files."""

    def room(self) -> tuple[int, int]:
        """Return the size of a block and the free space, in bytes."""

    def read(self, path: str) -> bytes:
        """Return a small file. One that is missing is empty."""

    def write(self, path: str, data: bytes) -> None:
        """Write a file, and make its folders."""

    def remove(self, path: str) -> None:
        """Remove a file, and the folders that this leaves empty."""

    def rename(self, old: str, new: str) -> None: ...


class Folder:
    """A folder on this computer: an image's, or a CIRCUITPY drive."""

    def __init__(self, root: Path, *, flush: bool = False) -> None:
        self._root = root
        self._flush = flush

    def checksums(self, tops: list[str]) -> dict[str, int]:
        return {name: zlib.crc32(path.read_bytes()) for name, path in self._files(tops).items()}

    def sizes(self, tops: list[str]) -> dict[str, int]:
        return {name: path.stat().st_size for name, path in self._files(tops).items()}

    def room(self) -> tuple[int, int]:
        root = self._root.absolute()
        existing = next(path for path in (root, *root.parents) if path.exists())
        block = os.statvfs(existing).f_frsize if hasattr(os, "statvfs") else _USUAL_BLOCK
        return block, shutil.disk_usage(existing).free

    def read(self, path: str) -> bytes:
        return (self._root / path).read_bytes() if (self._root / path).is_file() else b""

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

    def _files(self, tops: list[str]) -> dict[str, Path]:
        return {
            path.relative_to(self._root).as_posix(): path
            for top in map(self._root.joinpath, tops)
            for path in (top, *top.rglob("*"))
            # macOS writes a hidden twin of each file on a FAT drive.
            if path.is_file() and not path.name.startswith("._")
        }
