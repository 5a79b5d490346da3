"""Puts rarely used modules back in flash, to be imported again at their next use."""

import sys

from controller.console import commands
from controller.platform.memory import unload

# What commands import in their turn. None is viper code, which an ESP32 never frees.
HELPERS = (
    "controller.console.css_colors",
    "controller.console.unloading",
    "controller.light.scenes",
    "controller.light.shelf",
    "controller.light.upload",
    "controller.output.ratings",
    "controller.platform.faults",
    "controller.platform.storage",
    "lp8545.eeprom",
    "lp8545.nvm",
    "lv5239.chip",
    "lv5239.pins",
)
_PLAYERS = (
    "controller.light.players",
    "controller.light.library",
    "controller.light.veil",
    "controller.platform.blocks",
)


def unload_commands() -> None:
    """All but the everyday ones, with their helpers."""
    package = commands.__name__ + "."
    loaded = [name for name in sys.modules if name.startswith(package)]
    unload(*[name for name in loaded if name != package + commands.EVERYDAY])
    unload(*HELPERS)


def learn_names(keep_players: bool) -> None:
    """Load each command once, and put it back.

    MicroPython keeps every name that it has met, in a table that grows by 9 kB in one piece. A heap
    that is tight may have no such piece later, and then nothing more could be loaded.
    """
    try:
        for home in {home for home, _, _ in commands.table().values()}:
            commands.module(home)
            unload_commands()
        __import__("controller.light.players")
        if not keep_players:
            unload(*_PLAYERS)
    except MemoryError:
        pass  # each command will say so for itself
