"""Commands for scenes, and for what happens when the host goes silent."""

from controller.console import words
from controller.console.commands.light import layer_number
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from controller.console.parts import Parts


def scene(
    parts: "Parts",
    action: str,
    name: "str | None" = None,
    fade: "str | None" = None,
    layer: "str | None" = None,
) -> "Any":
    scenes = parts.open_scenes()
    if name and action == "load":
        number = layer_number(parts, layer)
        scenes.load(words.name(name), words.fade_ms(fade), number)
        if not number:
            parts.chosen()
        return None
    if fade is None and layer is None:
        changes = {"save": scenes.save, "delete": scenes.delete, "boot": scenes.set_boot}
        if name and action in changes:
            words.name(name)
            parts.runtime.claim_drive()
            return changes[action](name)
        if action == "boot":
            return scenes.boot_name() or "none"
        if action == "list" and not name:
            return _list(parts)
    usage = "scene save|delete|boot NAME, load NAME [fade=MS] [layer=N], or list"
    raise Refused("syntax", "usage: " + usage)


def _list(parts: "Parts") -> "Generator[str | None, None, str]":
    scenes, sound = parts.open_scenes(), []
    for name in scenes.names():
        try:
            scenes.read(words.name(name))
            sound.append(name)
            yield None
        except Refused as error:
            if error.args[0] == "storage":
                yield error.args[1]
    return " ".join(sound) or "none"


def timeout(parts: "Parts", ms: "str | None" = None, name: "str | None" = None) -> "str | None":
    setting = parts.need_timeout()
    if ms is None:
        return ("%d %s" % (setting.ms, setting.scene or "")).strip()
    timeout_ms = words.duration_ms(ms, "timeout", 0, 86_400_000)
    name = None if name == "none" else name
    if name:
        parts.open_scenes().read(words.name(name))
    setting.ms, setting.scene = timeout_ms, name
    setting.heard()
    return None
