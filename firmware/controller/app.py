"""What a user's own code is handed. docs/app.md is its manual."""

from controller import const
from controller.console.words import name as check_name
from controller.errors import Refused
from controller.light.effects import PHASES
from controller.platform.faults import summary
from controller.platform.memory import collect
from controller.platform.source import Source
from controller.platform.stopwatch import Stopwatch
from controller.platform.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.console.interpreter import Interpreter
    from controller.console.parts import Parts

_COLOR = const(0x1000000)  # as in `kernels.effects`
_GREY = const(0x010101)
_RESERVED = ("wait", "ok", "err", "!", "#")  # a cue's word, and how the board's own lines start
_RESERVE = const(1500)  # bytes, given up to report that the app has taken all the rest
_MOST_TIMERS = const(32)
_LONGEST_MS = const(86_400_000)
_NUMBERS, _SEQUENCES = (int, float, bool), (tuple, list)
_HAIR = 0.001


class _NoLight(Exception):
    """An effect has returned this, which is neither a level nor a colour."""


class Board:
    def __init__(self, parts: "Parts", interpreter: "Interpreter") -> None:
        self.name = parts.name
        self.pixels = parts.lights.places.pixels
        self._parts = parts
        self._interpreter = interpreter
        self._source = Source(parts.runtime.root, "main.py")  # unless there is an app
        self._timers: list[Timer] = []
        self._watchers: list[tuple[str, Any]] = []
        self._reserve: bytearray | None = bytearray(_RESERVE)
        self._our_call = False  # the firmware is waiting for the user's code, so it is at rest

    # For the user's code.

    def run(self, line: str) -> "str | None":
        """Run a console line, and return what follows `ok`. A refusal raises `Refused`."""
        if self._interrupting():
            self.after(0, lambda: self.run(line))
            return None
        if not isinstance(line, str):
            raise TypeError("run takes a line of text")
        was_ours, self._our_call = self._our_call, False
        was_busy, self._parts.at_work = self._parts.at_work, True
        try:
            return self._interpreter.finish(line)
        finally:
            self._our_call, self._parts.at_work = was_ours, was_busy

    def report(self, text: object) -> None:
        """Send the event `! TEXT` on every link."""
        if self._interrupting():
            self.after(0, lambda: self.report(text))
        else:
            self._parts.report(_one_line(str(text)))

    def command(self, usage: str, help: str = "") -> "Any":
        """Decorate a function that takes a command's words. `usage` is like "credits COUNT"."""
        if not isinstance(usage, str):
            raise TypeError('use @board.command("NAME WORD...", "help")')
        name, arguments = (usage.split(None, 1) + ["", ""])[:2]
        name = name.lower()
        if not name or name in _RESERVED or self._interpreter.knows(name):
            raise ValueError("the command name '%s' is taken" % name)

        def add(function: "Any") -> "Any":
            def call(_: "Parts", *words: "Any", **options: str) -> "str | None":
                given = words[0] if arguments.endswith("...") else words
                reply = self._call(function, given, options)
                if reply is not None and not isinstance(reply, str):
                    raise self._wrong_return(_name_of(function) or name, reply, "text or None")
                return reply and _one_line(reply)

            self._interpreter.add(name, call, arguments, _one_line(help))
            return function

        return add

    def effect(self, function: "Any", name: str = "") -> "Any":
        """Decorate a function from (position, count, phase) to a level, 0-1, or (r, g, b)."""
        shapes = self._parts.lights.shapes.by_name
        name = check_name((name or _name_of(function) or self._next_effect_name()).lower())
        if name in shapes:
            raise ValueError("the effect name '%s' is taken" % name)

        def shape(position: int, count: int, phase: int) -> int:
            # This is on the frame path, so a fault is left for `effect_fault` to explain.
            self._our_call = True
            light = function(position, count, phase % PHASES / PHASES)
            self._our_call = False
            return _as_color(light)

        shapes[name] = shape
        return function

    def every(self, ms: float, function: "Callable[[], Any]") -> Timer:
        """Call a function every `ms` milliseconds, until it fails or its timer is stopped."""
        return self._start_timer(ms, function, True)

    def after(self, ms: float, function: "Callable[[], Any]") -> Timer:
        """Call a function once."""
        return self._start_timer(ms, function, False)

    def input(self, name: str) -> bool:
        """Whether a switch of the board file is on."""
        switches = self._parts.switches()
        if name not in switches:
            raise ValueError("the board file has no input '%s'" % name)
        return switches[name]

    def on_input(self, name: str) -> "Any":
        """Decorate a function that takes a switch's new state."""
        self.input(name)

        def add(function: "Any") -> "Any":
            self._watchers.append((name, function))
            if self._parts.inputs.begun:  # it has missed the state at power-on
                self.after(0, lambda: function(self.input(name)))
            return function

        return add

    # For the firmware.

    def load(self, folder: str, file: str) -> None:
        """Run the board file's `app`, and then its `setup`."""
        self._source = Source(folder, file)
        scope = {"__name__": "app"}
        try:
            self._call(self._source.execute, (scope,))
            if not callable(scope.get("setup")):
                raise Refused("app", "%s has no function setup(board)" % file)
            self._call(scope["setup"], (self,))
        except Refused as error:
            self._parts.report("app failed", error)

    def poll(self, elapsed_ms: int) -> bool:
        for timer in self._timers:
            if timer.running and timer.is_due():
                try:
                    self._call(timer.function, ())
                except Exception as error:  # a MemoryError, if even its message found no room
                    timer.stop()
                    self._parts.report("timer stopped", error)
        return False

    def input_changed(self, name: str, on: bool) -> None:
        for watched, function in self._watchers:
            if watched == name:
                try:
                    self._call(function, (on,))
                except Refused as error:
                    self._parts.report("input %s failed" % name, error)

    def effect_fault(self, name: str, error: BaseException) -> Refused:
        self._our_call = False
        if isinstance(error, _NoLight):
            return self._wrong_return(name, error.args[0], "a level, 0-1, or (r, g, b), 0-255")
        return self._fault(name, error)

    def _next_effect_name(self) -> str:
        """On CircuitPython 8 a function that uses `board` has lost its name. The file has it."""
        for name in self._source.decorated_with("effect"):
            if name.lower() not in self._parts.lights.shapes.by_name:
                return name
        raise ValueError('this effect has no name; use board.effect(function, "NAME")')

    def _start_timer(self, ms: float, function: "Any", repeats: bool) -> Timer:
        if not (callable(function) and isinstance(ms, _NUMBERS) and repeats <= ms <= _LONGEST_MS):
            raise ValueError(
                "a timer takes %d-%d ms as a number, and a function" % (repeats, _LONGEST_MS)
            )
        timers = [timer for timer in self._timers if timer.running]
        if len(timers) >= _MOST_TIMERS:
            raise ValueError("at most %d timers can run" % _MOST_TIMERS)
        timer = Timer(round(ms), function, repeats, Stopwatch(self._parts.runtime.ticks_ms))
        self._timers = timers + [timer]
        return timer

    def _interrupting(self) -> bool:
        """A `machine.Timer` or pin callback can come between any two steps of the firmware."""
        return self._parts.at_work and not self._our_call

    def _call(self, function: "Any", words: "Any", options: "Any" = None) -> "Any":
        was_ours, self._our_call = self._our_call, True
        try:
            return function(*words, **options) if options else function(*words)
        except (Exception, SystemExit) as error:
            raise self._fault(_name_of(function), error)
        finally:
            self._our_call = was_ours

    def _fault(self, name: str, error: BaseException) -> Refused:
        if isinstance(error, MemoryError):
            self._reserve = None
            collect()
        place = self._source.place_of(error) or self._definition(name)
        if isinstance(error, Refused) and len(error.args) == 2:
            return Refused(error.args[0], "%s: %s" % (place, error.args[1]))
        self._parts.journal.errors += 1
        return Refused("app", "%s: %s" % (place, summary(error)))

    def _wrong_return(self, name: str, value: object, wanted: str) -> Refused:
        self._parts.journal.errors += 1
        problem = "%s returned %s, not %s" % (name, _one_line(repr(value))[:40], wanted)
        return Refused("app", "%s: %s" % (self._definition(name), problem))

    def _definition(self, name: str) -> str:
        """The place of a function, for a fault that has no line of its own."""
        return self._source.place_with("def %s(" % name, '"' + name) if name else self._source.name


def _name_of(function: "Any") -> str:
    name = getattr(function, "__name__", "")
    return "" if name == "<lambda>" else name


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter >= " " else " " for letter in text).split())


def _as_color(light: "Any") -> int:
    if _is_within(light, 1):
        return _COLOR | round(light * 255) * _GREY
    if not isinstance(light, _SEQUENCES) or len(light) != 3:
        raise _NoLight(light)
    color = 0
    for part in range(3):
        if not _is_within(light[part], 255):
            raise _NoLight(light)
        color = color << 8 | round(light[part])
    return _COLOR | color


def _is_within(value: "Any", most: int) -> bool:
    """A sum of floats may overshoot its end by a hair, and that is no fault."""
    return isinstance(value, _NUMBERS) and -_HAIR < value < most + _HAIR
