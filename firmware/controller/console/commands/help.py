"""The `help` command."""

from controller.console import commands
from controller.console.words import quoted
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from controller.console.parts import Parts


def help(parts: "Parts", name: "str | None" = None) -> "Iterator[str]":
    built_in = commands.table()
    entries = {command: (usage, text) for command, (_, usage, text) in built_in.items()}
    entries.update(parts.app_help)
    if name and name not in entries:
        raise Refused("unknown", "command %s; try help" % quoted(name))
    for command in [name] if name else sorted(entries):
        usage, text = entries[command]
        yield "%s: %s" % (("%s %s" % (command, usage)).strip(), text)
    if not name:
        yield "PIXELS is like 0-7,12,ZONE,LAMP,ch30 or all. MS is like 500 or 2s."
        yield "COLOR is #rrggbb, #rgb, r,g,b, a name, or a level: on, off, 0-255 or 50%."
    elif name in built_in and (name in parts.chips or not name.startswith("lp")):
        more = getattr(commands.module(built_in[name][0]), name + "_help", None)
        if more:
            yield from more(parts)
