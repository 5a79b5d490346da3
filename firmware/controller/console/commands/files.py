"""Commands that list, put and remove stored cues and shows. `storing` does their work."""

import sys

from controller.platform.memory import unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.parts import Parts


def files(parts: "Parts") -> "Any":
    return _call("files", parts)


def rm(parts: "Parts", name: str) -> "Any":
    return _call("rm", parts, name)


def put(parts: "Parts", words: "list[str]") -> "Any":
    return _call("put", parts, words)


def put_help(parts: "Parts") -> "Any":
    return _call("put_help", parts)


def _call(function: str, parts: "Parts", *words: "Any") -> "Any":
    from controller.console import storing

    try:
        return getattr(storing, function)(parts, *words)
    finally:
        # Only an ESP32 needs the RAM enough to be worth the pause of importing them again.
        if sys.platform == "esp32" and not parts.upload:
            unload(
                "controller.console.storing", "controller.light.shelf", "controller.light.upload"
            )
