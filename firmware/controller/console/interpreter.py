"""From a line of text to the call of a command's function."""

from controller.console import commands
from controller.console.command import Command
from controller.console.words import quoted
from controller.errors import Refused
from controller.platform.memory import is_short

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.parts import Parts

_KEEP_CASE = ("put",)
_WITHOUT_CONFIG = ("help", "info", "stats", "repl")


class Interpreter:
    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
        self._kept: dict[str, Command] = {}  # the everyday commands, and the app's
        self._rare: dict[str, Command] = {}  # these go back to flash when RAM is short

    def add(self, name: str, function: "Any", usage: str, text: str) -> None:
        """Add an app's command. It gets its words as they were typed."""
        self._kept[name] = Command(name, function, usage, True)
        self._parts.app_help[name] = usage, text

    def knows(self, name: str) -> bool:
        return name in self._kept or name in commands.table()

    def find(self, name: str) -> Command:
        return self._kept.get(name) or self._rare.get(name) or self._load(name)

    def _load(self, name: str) -> Command:
        """Make ready all the commands of the module that has this one."""
        table = commands.table()
        if name not in table:
            raise Refused("unknown", "command %s; try help" % quoted(name))
        if self._parts.problem and name not in _WITHOUT_CONFIG:
            raise Refused("config", self._parts.problem)
        wanted, _, _ = table[name]
        usages = {each: usage for each, (home, usage, _) in table.items() if home == wanted}
        del table  # the import needs the room
        if is_short():
            self._make_room()
        module = commands.module(wanted)
        ready = self._kept if wanted == commands.EVERYDAY else self._rare
        for each, usage in usages.items():
            ready[each] = Command(each, getattr(module, each), usage, each in _KEEP_CASE)
        return ready[name]

    def _make_room(self) -> None:
        self._rare.clear()
        from controller.console.unloading import unload_commands

        unload_commands()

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
