"""The console's commands. To add one, write a function and give it a line in `COMMANDS`.

The function gets the controller, then the command's words; `name=value` words come as keyword
arguments. It returns None for `ok`, text for `ok TEXT`, or raises `Refused`. A slow one is a
generator: it yields None to wait for the next pass of the loop, or text for a `# ` line.
"""

from controller.console.commands import chips, light, scenes, system
from controller.console.words import quoted
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from controller.console.session import Session
    from controller.loop import Controller


def _help(board: "Controller", name: "str | None" = None) -> "Iterator[str]":
    for command in [name] if name else sorted(COMMANDS):
        yield "%s: %s" % (_usage(command), _entry(command)[2])
    if name in board.chips:
        yield from board.chips[name].help()
    elif name == "lv5239":
        yield from chips.lv5239_help(board)
    elif name == "effect":
        yield "effects: " + " ".join(light.EFFECTS)
    elif not name:
        yield "PIXELS is like 0-7,12,ZONE or all. COLOR is #rrggbb, #rgb, r,g,b or a name."


# Name: function, arguments, help. The arguments are also what a line is checked against.
COMMANDS: "dict[str, tuple[Any, str, str]]" = {
    "fill": (light.fill, "COLOR [fade=MS]", "colour every pixel"),
    "set": (light.set_pixels, "PIXELS COLOR [fade=MS]", "colour some pixels"),
    "get": (light.get, "PIXELS", "the colours that were set"),
    "off": (light.off, "[fade=MS]", "darken every chip"),
    "brightness": (light.brightness, "[PERCENT]", "dim the pixels, 0-100"),
    "gamma": (light.gamma, "[VALUE]", "the curve from colour to duty, 1-3"),
    "effect": (
        light.effect,
        "NAME PIXELS [color=COLOR] [period=MS] [duration=MS]",
        "start an effect",
    ),
    "stop": (light.stop, "[PIXELS]", "end effects"),
    "zones": (light.zones, "", "the named ranges"),
    "scene": (scenes.scene, "save|load|delete|boot|list [NAME] [fade=MS]", "stored light"),
    "timeout": (scenes.timeout, "[MS] [SCENE]", "what to show when the host is silent; 0 is off"),
    "lv5239": (chips.lv5239, "CHIPS SETTING [VALUE] [DUTY]", "the pixel chips"),
    "lp3933": (chips.lp3933, "SETTING ...", "the RGB and white LED chip"),
    "lp8545": (chips.lp8545, "SETTING ...", "the backlight chip"),
    "info": (system.info, "", "the board, its uptime and last reset"),
    "stats": (system.stats, "[reset|heap]", "frames, errors and the limiter"),
    "help": (_help, "[COMMAND]", "this list, or more on one command"),
    "repl": (system.repl, "", "stop, and go to the Python prompt"),
}


def _entry(name: str) -> "tuple[Any, str, str]":
    if name not in COMMANDS:
        raise Refused("unknown", "command %s; try help" % quoted(name))
    return COMMANDS[name]


def _usage(name: str) -> str:
    return ("%s %s" % (name, _entry(name)[1])).strip()


def run(board: "Controller", session: "Session", text: str) -> "Any":
    for mark in ",=":
        if mark in text:
            text = mark.join(part.strip() for part in text.split(mark))
    words = text.lower().split()
    name = words.pop(0)
    function, usage, _ = _entry(name)
    if board.problem and name not in ("help", "info", "stats", "repl"):
        raise Refused("config", board.problem)
    if name == "repl" and not session.has_repl:
        raise Refused("limit", "repl works only on the port that has the REPL")
    if usage.endswith("...") and words:
        return function(board, words)
    options = {}
    while words and "=" in words[-1]:
        key, value = words.pop().split("=", 1)
        if "[%s=" % key not in usage or key in options:
            raise Refused("syntax", "unexpected %s; usage: %s" % (quoted(key + "="), _usage(name)))
        options[key] = value
    slots = len(usage.split())
    if not slots - usage.count("[") <= len(words) <= slots - usage.count("="):
        raise Refused("syntax", "usage: " + _usage(name))
    return function(board, *words, **options)
