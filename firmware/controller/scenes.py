"""Named snapshots of the light, kept in `scenes/`."""

import os
from binascii import hexlify, unhexlify

from . import parse, storage
from .errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .loop import Controller

_MOST = 32


class Scenes:
    def __init__(self, board: "Controller") -> None:
        self._board = board
        self._folder = board.runtime.root + "scenes"
        self._boot = self._folder + "/boot.cfg"

    def names(self) -> "list[str]":
        """The names that have a file, sound or not."""
        try:
            files = [file.split(".") for file in os.listdir(self._folder)]
        except OSError:
            return []
        return sorted({file[0] for file in files if file[0] and file[1:2] == ["scene"]})

    def read(self, name: str) -> "Any":
        scene = storage.load(self._path(name), "scene " + name)
        if scene is None:
            raise self._unknown(name)
        return scene

    def save(self, name: str) -> None:
        board, path, names = self._board, self._path(name), self.names()
        if name == "none":
            raise Refused("syntax", "'none' means no scene; choose another name")
        if name not in names and len(names) >= _MOST:
            raise Refused("limit", "there are already %d scenes; delete one" % _MOST)
        scene = {
            "colors": hexlify(bytes(board.canvas.colors)).decode(),
            "effects": board.canvas.describe_effects(),
            "full_on": board.output.full_on,
        }
        for kind, chip in board.chips.items():
            scene[kind] = chip.levels()
        storage.save(path, scene)

    def load(self, name: str, fade_ms: int = 0) -> None:
        board, scene = self._board, self.read(name)
        board.canvas.restore(unhexlify(scene["colors"]), scene["effects"], fade_ms)
        board.output.set_full_on(scene["full_on"])
        for kind, chip in board.chips.items():
            if kind in scene:
                chip.restore(scene[kind])

    def delete(self, name: str) -> None:
        if not storage.delete(self._path(name)):
            raise self._unknown(name)
        try:
            if self.boot_name() != name:
                return
        except Refused:
            return
        self.set_boot("none")

    def boot_name(self) -> "str | None":
        setting = storage.load(self._boot, "the choice of boot scene")
        return setting["scene"] if setting else None

    def set_boot(self, name: str) -> None:
        if name == "none":
            storage.delete(self._boot)
        else:
            self.read(name)
            storage.save(self._boot, {"scene": name})

    def _path(self, name: str) -> str:
        return "%s/%s.scene" % (self._folder, parse.name(name))

    def _unknown(self, name: str) -> Refused:
        return Refused("unknown", "scene '%s' is not saved; see: scene list" % name)
