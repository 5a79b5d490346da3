"""Named snapshots of the light, kept in `scenes/`."""

import os
from binascii import hexlify, unhexlify

from controller.console import words as parse
from controller.errors import Refused
from controller.platform import storage
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from controller.loop import Controller

_MOST = 32
_LINE = 384  # bytes of colour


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
        path, names = self._path(name), self.names()
        if name == "none":
            raise Refused("syntax", "'none' means no scene; choose another name")
        if name not in names and len(names) >= _MOST:
            raise Refused("limit", "there are already %d scenes; delete one" % _MOST)
        storage.save(path, self._records())

    def _records(self) -> "Iterator[Any]":
        board = self._board
        colors = memoryview(board.canvas.colors)
        for at in range(0, len(colors), _LINE):
            yield "colors", hexlify(bytes(colors[at : at + _LINE])).decode()
        for effect in board.canvas.describe_effects():
            yield "effect", effect
        yield "full_on", list(board.output.full_on)
        for kind, chip in board.chips.items():
            yield kind, chip.levels()

    def load(self, name: str, fade_ms: int = 0) -> None:
        board, records = self._board, self.read(name)
        canvas = board.canvas
        canvas.set([0, canvas.count], 0, fade_ms)
        at = 0
        for kind, value in records:
            if kind == "colors":  # cut to fit
                count = min(len(value) // 2, len(canvas.colors) - at)
                at += copy(canvas.colors, unhexlify(value), at, 0, count)  # type: ignore[arg-type]
            elif kind == "effect":
                canvas.restore_effect(value)
            elif kind == "full_on":
                board.output.set_full_on(value)
            elif kind in board.chips:
                board.chips[kind].restore(value)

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
        records = storage.load(self._boot, "the choice of boot scene")
        return "".join(records) if records else None

    def set_boot(self, name: str) -> None:
        if name == "none":
            storage.delete(self._boot)
        else:
            self.read(name)
            storage.save(self._boot, [name])

    def _path(self, name: str) -> str:
        return "%s/%s.scene" % (self._folder, parse.name(name))

    def _unknown(self, name: str) -> Refused:
        return Refused("unknown", "scene '%s' is not saved; see: scene list" % name)
