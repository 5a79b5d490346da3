"""From a line of text to the call of a command's function."""

from controller.console.command import Command
from controller.console.words import quoted
from controller.errors import Refused
from controller.platform.memory import is_short, unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.parts import Parts


_PACKAGE = "controller.console.commands."
_EVERYDAY = "light"  # the one module of commands that always stays in RAM
# What the other commands import in their turn. None is viper code, which an ESP32 never frees.
HELPERS = (
    "controller.console.css_colors",
    "controller.light.scenes",
    "controller.light.shelf",
    "controller.output.ratings",
    "controller.platform.choice",
    "controller.platform.faults",
    "controller.platform.storage",
    "lp8545.eeprom",
    "lp8545.nvm",
    "lv5239.chip",
    "lv5239.pins",
)
_PLAYERS = ("controller.light.players", "controller.light.library", "controller.platform.blocks")
_KEEP_CASE = ("put",)
_WITHOUT_CONFIG = ("help", "info", "stats", "repl")


def table() -> "dict[str, tuple[str, str, str]]":
    """It is mostly text, and a command is looked up only once, so it is not kept in RAM."""
    from controller.console.table import COMMANDS

    unload("controller.console.table")
    return COMMANDS


def command_module(name: str) -> "Any":
    """Imported at its first use, so that commands which a board never gets cost it no RAM."""
    return __import__(_PACKAGE + name, None, None, (name,))


class Interpreter:
    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
        self._commands: dict[str, Command] = {}

    def add(self, name: str, function: "Any", usage: str, text: str) -> None:
        """Add an app's command. It gets its words as they were typed."""
        self._commands[name] = Command(name, function, usage, True)
        self._parts.app_help[name] = usage, text

    def knows(self, name: str) -> bool:
        return name in self._commands or name in table()

    def find(self, name: str) -> Command:
        if name not in self._commands:
            self._load(name)
        return self._commands[name]

    def learn_names(self) -> None:
        """Load each command once, and put it back.

        MicroPython keeps every name that it has met, in a table that grows by 9 kB in one piece. A
        heap that is tight may have no such piece later, and then nothing more could be loaded.
        """
        try:
            commands = table()
            for home in {home for home, _, _ in commands.values()}:
                command_module(home)
                self._make_room(commands)
            __import__(_PLAYERS[0])
            if not self._parts.players:
                unload(*_PLAYERS)
        except MemoryError:
            pass  # each command will say so for itself

    def _load(self, name: str) -> None:
        """Make ready all the commands of the module that has this one."""
        commands = table()
        if name not in commands:
            raise Refused("unknown", "command %s; try help" % quoted(name))
        if self._parts.problem and name not in _WITHOUT_CONFIG:
            raise Refused("config", self._parts.problem)
        wanted = commands[name][0]
        if is_short():
            self._make_room(commands)
        usages = {each: usage for each, (home, usage, _) in commands.items() if home == wanted}
        del commands  # the import needs the room
        module = command_module(wanted)
        for each, usage in usages.items():
            self._commands[each] = Command(each, getattr(module, each), usage, each in _KEEP_CASE)

    def _make_room(self, commands: "dict[str, tuple[str, str, str]]") -> None:
        """Put the rarely used commands back in flash, to be loaded again at their next use."""
        for name, (home, _, _) in commands.items():
            if home != _EVERYDAY:
                self._commands.pop(name, None)
                unload(_PACKAGE + home)
        unload(_PACKAGE + "lp_shared", *HELPERS)

    def run(self, line: str, has_repl: bool = False) -> "Any":
        """Return None for `ok`, text for `ok TEXT`, or a generator if the command is a slow one."""
        words = line.lower().split()
        if not words or words[0].startswith("#"):
            return None
        name = words.pop(0)
        if name == "repl" and not has_repl:
            raise Refused("limit", "repl works only on the port that has the REPL")
        return self.find(name).call(self._parts, words, line)

    def run_for_cue(self, line: str, layer: int) -> "Any":
        """The same, with the cue's layer as the default for all that the line does."""
        self._parts.cue_layer = layer
        try:
            return self.run(line)
        finally:
            self._parts.cue_layer = None

    def finish(self, text: str) -> str:
        """Run a line to its end, for a caller that is no link. Return what follows `ok`."""
        result = self.run(text)
        try:
            while result is not None and not isinstance(result, str):
                if next(result) is None:
                    self._parts.runtime.idle()
        except StopIteration as done:
            result = done.value
        return result or ""

    def perform(self, text: str, source: str) -> None:
        """Run a line of the board file's. Nobody waits for its reply, so a refusal is an event."""
        try:
            self.finish(text)
        except Exception as error:
            self._parts.journal.report(source, error)
