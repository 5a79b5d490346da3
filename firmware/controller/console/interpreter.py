"""From a line of text to the call of a command's function."""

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
    "lp8545.eeprom",
    "lp8545.nvm",
    "lv5239.chip",
    "lv5239.pins",
)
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


class Command:
    """A function, and the words that its usage allows."""

    def __init__(self, name: str, function: "Any", usage: str, verbatim: bool) -> None:
        self._function = function
        self._usage = ("%s %s" % (name, usage)).strip()
        self._verbatim = verbatim
        slots = [slot for slot in usage.split() if "=" not in slot]
        self._open_ended = usage.endswith("...")
        self._most = len(slots)
        self._least = len([slot for slot in slots if slot[0] != "[" and slot != "..."])

    def call(self, parts: "Parts", text: str) -> "Any":
        words = self._without_comment((text if self._verbatim else text.lower()).split())
        if len(words) > 1 and not self._verbatim:
            words = _rejoin(words)
        options = {} if self._open_ended else self._take_options(words)
        if len(words) < self._least or (len(words) > self._most and not self._open_ended):
            raise Refused("syntax", "usage: " + self._usage)
        if self._open_ended:
            return self._function(parts, words)
        return self._function(parts, *words, **options)

    def _without_comment(self, words: "list[str]") -> "list[str]":
        """`#` starts a comment, unless it could be a colour or a word that is still needed."""
        for at, word in enumerate(words):
            if word[0] == "#":
                spare = at >= self._least and not self._verbatim and not self._open_ended
                if word == "#" or (spare and word[1:].strip("0123456789abcdef")):
                    return words[:at]
        return words

    def _take_options(self, words: "list[str]") -> "dict[str, str]":
        options: dict[str, str] = {}
        if self._verbatim and "=" not in self._usage:
            return options
        for word in [word for word in words if "=" in word]:
            key, value = word.split("=", 1)
            key = key.lower().replace("colour", "color") if "[colour=" not in self._usage else key
            if "[%s=" % key not in self._usage or key in options:
                raise Refused(
                    "syntax", "unexpected %s; usage: %s" % (quoted(key + "="), self._usage)
                )
            options[key] = value
            words.remove(word)
        return options


def _rejoin(words: "list[str]") -> "list[str]":
    """Close the spaces left inside a value: `0 - 7`, `rgb( 1, 2, 3 )`, `fade = 2 s`."""
    joined = words[:1]
    for word in words[1:]:
        last = joined[-1]
        open_range = last[-1] == "-" and last.split(",")[-1].lstrip("ch")[:-1].isdigit()
        unit = word in ("ms", "s") and "=" in last
        if last[-1] in ",=(" or word[0] in ",=)%" or word == "-" or open_range or unit:
            joined[-1] = last + word
        else:
            joined.append(word)
    return joined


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
        module = command_module(wanted)
        for each, (home, usage, _) in commands.items():
            if home == wanted:
                self._commands[each] = Command(
                    each, getattr(module, each), usage, each in _KEEP_CASE
                )

    def _make_room(self, commands: "dict[str, tuple[str, str, str]]") -> None:
        """Put the rarely used commands back in flash, to be loaded again at their next use."""
        for name, (home, _, _) in commands.items():
            if home != _EVERYDAY:
                self._commands.pop(name, None)
                unload(_PACKAGE + home)
        unload(_PACKAGE + "lp_shared", *HELPERS)

    def run(self, text: str, layer: "int | None" = None, has_repl: bool = False) -> "Any":
        """Return None for `ok`, text for `ok TEXT`, or a generator if the command is a slow one.

        `layer` is a cue's, and is the default for all that this line does.
        """
        words = text.split(None, 1)
        if not words or words[0][0] == "#":
            return None
        name, parts = words[0].lower(), self._parts
        command = self.find(name)
        if name == "repl" and not has_repl:
            raise Refused("limit", "repl works only on the port that has the REPL")
        outer = parts.cue_layer
        parts.cue_layer = outer if layer is None else layer
        try:
            return command.call(parts, words[1] if len(words) > 1 else "")
        finally:
            parts.cue_layer = outer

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
