"""Changes what is in `files/`. At every moment a name means its old file or its new one."""

import os

from controller.light.library import FOLDER, SUFFIXES
from controller.platform import storage
from controller.platform.blocks import SHOW

MOST_FILES = 64
MOST_BYTES = 16 * 1024 * 1024

_RESERVE = 32 * 1024  # for scenes, and for the filesystem's own records
_LINK_BYTES = 8  # what littlefs takes from each of a file's blocks, on average


class Shelf:
    """Its methods raise OSError as the filesystem does."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._folder = root + FOLDER
        self.draft = self._folder + "/draft.tmp"  # a file on its way; nothing plays it

    def names(self) -> "list[str]":
        if storage.size_of(self._folder) < 0:
            return []
        files = [file.partition(".") for file in os.listdir(self._folder)]
        return sorted({name for name, dot, suffix in files if name and dot + suffix in SUFFIXES})

    def size(self, name: str) -> int:
        """The bytes that a name takes, or 0."""
        return sum(max(storage.size_of(self._path(name, suffix)), 0) for suffix in SUFFIXES)

    def room(self) -> int:
        """The size of the largest file that can be added."""
        if not hasattr(os, "statvfs"):  # the simulator on Windows
            return MOST_BYTES
        _, block_size, _, _, free_blocks = os.statvfs(self._root)[:5]
        return max(0, min(free_blocks * (block_size - _LINK_BYTES) - _RESERVE, MOST_BYTES))

    def make(self) -> None:
        if storage.size_of(self._folder) < 0:
            os.mkdir(self._folder)

    def adopt_draft(self, name: str) -> None:
        """Give the draft a name. FAT cannot rename over a file, and the kind may change too."""
        self._settle(name)
        os.rename(self.draft, self._path(name, ".new"))
        storage.discard(self._path(name, ".show"))
        storage.discard(self._path(name, ".cue"))
        self._settle(name)

    def remove(self, name: str) -> None:
        for suffix in reversed(SUFFIXES):  # so that no hidden file comes to light half way
            storage.discard(self._path(name, suffix))

    def sweep(self) -> None:
        """Clear up after a cut cable or a power cut. No upload may be under way."""
        if storage.size_of(self._folder) < 0:
            return
        storage.discard(self.draft)
        for file in os.listdir(self._folder):
            if file.endswith(".new"):
                self._settle(file[: -len(".new")])

    def _settle(self, name: str) -> None:
        """A `.new` file takes the name if that is free, and otherwise goes."""
        new = self._path(name, ".new")
        if storage.size_of(new) < 0:
            return
        if any(storage.size_of(self._path(name, suffix)) >= 0 for suffix in (".cue", ".show")):
            os.remove(new)
            return
        with open(new, "rb") as file:
            suffix = ".show" if file.read(len(SHOW)) == SHOW else ".cue"
        os.rename(new, self._path(name, suffix))

    def _path(self, name: str, suffix: str) -> str:
        return "%s/%s%s" % (self._folder, name, suffix)
