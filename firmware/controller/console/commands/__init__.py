"""The commands that `console.table` lists. Each is a function of the same name.

It gets the `Parts`, then the command's words. It returns None for `ok`, text for `ok TEXT`, or
raises `Refused`. A slow one is a generator: it yields None to wait for the next pass of the loop,
or text for a `# ` line. `NAME_help(parts)` gives more lines for `help NAME`.
"""

from controller.platform.memory import unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

EVERYDAY = "light"  # the one module of commands that always stays in RAM


def table() -> "dict[str, tuple[str, str, str]]":
    """It is mostly text, and a command is looked up only once, so it is not kept in RAM."""
    from controller.console.table import COMMANDS

    unload("controller.console.table")
    return COMMANDS


def module(name: str) -> "Any":
    """Imported at its first use, so that commands which a board never gets cost it no RAM."""
    return __import__(__name__ + "." + name, None, None, (name,))
