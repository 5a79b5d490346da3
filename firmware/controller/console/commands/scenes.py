"""Commands for scenes, and for what happens when the host goes silent."""

from controller.console import words as parse
from controller.console.commands.light import fade_ms
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from controller.loop import Controller


def _list(board: "Controller") -> "Generator[str | None, None, str]":
    sound = []
    for name in board.scenes.names():
        try:
            board.scenes.read(name)
            sound.append(name)
            yield None
        except Refused as error:
            if error.args[0] == "storage":
                yield error.args[1]
    return " ".join(sound) or "none"


def scene(
    board: "Controller", action: str, name: "str | None" = None, fade: "str | None" = None
) -> "Any":
    scenes = board.scenes
    if name and action == "load":
        return scenes.load(name, fade_ms(fade))
    if fade is None:
        if name and action in ("save", "delete", "boot") and hasattr(board.runtime, "claim_drive"):
            board.runtime.claim_drive()
        if name and action == "save":
            return scenes.save(name)
        if name and action == "delete":
            return scenes.delete(name)
        if action == "boot":
            return scenes.set_boot(name) if name else scenes.boot_name() or "none"
        if action == "list" and not name:
            return _list(board)
    raise Refused("syntax", "usage: scene save|delete|boot NAME, load NAME [fade=MS], or list")


def timeout(
    board: "Controller", ms: "str | None" = None, name: "str | None" = None
) -> "str | None":
    if ms is None:
        return ("%d %s" % (board.timeout_ms, board.timeout_scene or "")).strip()
    timeout_ms = parse.whole(ms, "timeout", 0, 86_400_000)
    name = None if name == "none" else name
    if name:
        board.scenes.read(name)
    board.timeout_ms, board.timeout_scene = timeout_ms, name
    return None
