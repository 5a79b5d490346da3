"""Brings a filesystem in line with an image, and loses nothing that is the user's."""

import itertools
import sys
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath

from lumabus import ownership, settings_toml
from lumabus.errors import LumabusError
from lumabus.filesystem import Filesystem, Folder
from lumabus.ownership import APP_FOLDER, MANIFEST, STARTERS, STORED_FOLDER

__all__ = ["CONFIG", "DRIVERS", "OURS", "STARTERS", "Filesystem", "Folder", "install"]

CONFIG = "board.cfg"
DRIVERS = ("lp3933", "lp8545", "lv5239", "regfield")

OURS = (
    CONFIG,
    MANIFEST,
    *STARTERS,
    "controller",
    "controller.mpy",  # these two are the firmware of 0.1.0
    "controller.txt",
    *(f"lib/{name}{suffix}" for name in DRIVERS for suffix in ("", ".py", ".mpy")),
)
"""The firmware's files and folders. scenes/, files/ and app/ are not among them."""

Progress = Callable[[str, int, int], None]
"""Told what is happening, the bytes copied so far, and the bytes to copy."""

Report = Callable[[str], None]
"""Told, in a sentence, what became of a file that is the user's."""

_SHARED = (APP_FOLDER, STORED_FOLDER)  # the image and the user both put files in these
_STORED_KINDS = (".cue", ".show", ".new")  # the last is one that is changing places
_DRAFT = f"{STORED_FOLDER}/draft.tmp"  # what a `put` leaves if its cable is pulled
_SPARE_BLOCKS = 8  # for folders, and for the copy that littlefs makes of a block that it changes
_BLOCK_LINKS = 8  # bytes of each block, on average, that littlefs keeps for itself


class NoRoomError(LumabusError):
    """The image does not fit. Nothing was changed."""


def install(
    files: dict[str, bytes],
    target: Filesystem,
    progress: Progress | None = None,
    *,
    report: Report | None = None,
    replace_starters: bool = False,
) -> None:
    """Copy the files that differ, remove those of an older image, and read the copies back.

    A main.py, code.py or boot.py that was edited is kept, unless `replace_starters` is given.
    """
    report = report or (lambda note: print(note, file=sys.stderr))
    plan = _Plan(files, target, replace_starters)
    files = plan.files
    plan.check_room()
    for note in plan.notes:
        report(note)
    for path in plan.to_set_aside:
        report(f"your own {path} was in the way, and is now {_set_aside(path, target)}")
    for path in plan.to_remove:
        target.remove(path)

    done, total = 0, sum(len(files[path]) for path in plan.to_write)
    for path in plan.to_write:
        if progress:
            progress(path, done, total)
        target.write(path, files[path])
        done += len(files[path])
    if not plan.to_write:
        return
    if progress:
        progress("verifying", done, total)
    written = target.checksums(plan.to_write)
    for path in plan.to_write:
        if written.get(path) != zlib.crc32(files[path]):
            raise LumabusError(f"{path} did not read back as it was written; try again")


class _Plan:
    """All that an install will do, decided before anything changes."""

    def __init__(self, files: dict[str, bytes], target: Filesystem, replace_starters: bool) -> None:
        self.notes: list[str] = []
        self.to_set_aside: list[str] = []
        self.to_remove: list[str] = []
        self.files = files = dict(files)  # less a starter that is kept, and with merged settings
        self._target = target
        if settings_toml.NAME in files:
            self._merge_settings()

        earlier = ownership.Record(target.read(MANIFEST))
        shared = {path for path in (*files, *earlier.paths) if _folder(path) in _SHARED}
        tops = [*OURS, _DRAFT, *sorted(shared | _namesakes(files))]
        tops += files.keys() & {settings_toml.NAME}
        present = target.checksums(tops)
        differing = [p for p in present if p not in files or present[p] != zlib.crc32(files[p])]
        self._sizes = target.sizes([*differing, *STARTERS])
        for path in differing:
            if path == _DRAFT:
                self.to_remove.append(path)
            elif path in STARTERS and not earlier.wrote(path, present[path]):
                self._users_starter(path, replace=replace_starters or CONFIG not in present)
            elif _folder(path) in _SHARED and not earlier.wrote(path, present[path]):
                self._users_file(path)
            elif path not in files:
                self.to_remove.append(path)
                if _folder(path) in _SHARED and path not in _namesakes(files):
                    self.notes.append(f"removed {path}, which the board file no longer lists")
        self.to_write = [path for path in self.files if path in differing or path not in present]
        if self.to_write or self.to_remove:
            # The starters go first and come back last, so a copy cut short leaves a plain REPL.
            ours = [path for path in self.files if path in STARTERS and path in present]
            self.to_remove[:0] = [path for path in ours if path not in self.to_set_aside]
            self.to_write += [path for path in ours if path not in self.to_write]
        self.to_write.sort(key=self._turn)

    def check_room(self) -> None:
        if not self.to_write:
            return
        block, free = self._target.room()

        def blocks(size: int) -> int:
            return -(-size // (block - _BLOCK_LINKS))

        replaced = {*self.to_write, *self.to_remove} - set(self.to_set_aside)
        free += block * sum(blocks(self._sizes.get(path, 0)) for path in replaced)
        needed = block * (_SPARE_BLOCKS + sum(blocks(len(self.files[p])) for p in self.to_write))
        if needed > free:
            raise NoRoomError(
                f"the image needs {needed // 1000} kB, and there is room for {free // 1000} kB; "
                "list fewer `files`, or make room with `lumabus rm`. Nothing was changed"
            )

    def _merge_settings(self) -> None:
        name = settings_toml.NAME
        theirs = self._target.read(name)
        self.files[name] = settings_toml.merged(theirs, self.files[name])
        if theirs.strip() and theirs != self.files[name]:
            self.notes.append(f"your {name} now has the stack size that the firmware needs")

    def _users_starter(self, path: str, replace: bool) -> None:
        if path not in self.files:  # such as MicroPython's boot.py
            return
        if not self._sizes[path]:  # what a copy that was cut short leaves
            return
        if replace or ownership.needs_first_release(self._target.read(path)):
            self.to_set_aside.append(path)
        else:
            del self.files[path]
            self.notes.append(
                f"kept your own {path}; `lumabus flash --replace-startup` installs the standard one"
            )

    def _users_file(self, path: str) -> None:
        if _folder(path) == APP_FOLDER:
            if path in self.files:
                self.to_set_aside.append(path)
        elif path in _namesakes(self.files):
            name = PurePosixPath(path).stem
            self.notes.append(f"the board file's {name} replaces the one that was put on the board")
            if path not in self.files:
                self.to_remove.append(path)

    def _turn(self, path: str) -> tuple[bool, bool, bool, bool, str]:
        # Files that shrink come before those that grow, so the end is the fullest moment.
        grows = len(self.files[path]) >= self._sizes.get(path, 0)
        return path != CONFIG, path in STARTERS, path == MANIFEST, grows, path


def _folder(path: str) -> str:
    return path.rpartition("/")[0]


def _namesakes(files: dict[str, bytes]) -> set[str]:
    """Return each path that the board would take for one of the image's cues and shows."""
    stems = (path.rpartition(".")[0] for path in files if _folder(path) == STORED_FOLDER)
    return {stem + kind for stem in stems for kind in _STORED_KINDS}


def _set_aside(path: str, target: Filesystem) -> str:
    """Rename a file, without overwriting an earlier copy."""
    names = (f"{path}.bak{number if number > 1 else ''}" for number in itertools.count(1))
    backup = next(name for name in names if not target.sizes([name]))
    target.rename(path, backup)
    return backup
