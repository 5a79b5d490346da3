"""Switches. Each change sends an event, and runs its line from the board file."""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from controller.console.interpreter import Interpreter
    from controller.console.parts import Parts

_STEADY = const(-1)


class Switch:
    def __init__(self, name: str, settings: "dict[str, Any]", pin: "Any") -> None:
        self.name = name
        self.settings = settings
        self._pin = pin
        self._is_digitalio = not callable(pin)
        self._on_level = bool(settings["invert"])  # otherwise it is on while pulled to ground
        self._changing_ms = _STEADY  # for how long the pin has disagreed with `on`
        self.on = self.read()

    def read(self) -> bool:
        return bool(self._pin.value if self._is_digitalio else self._pin()) == self._on_level

    def has_changed(self, elapsed_ms: int) -> bool:
        """Whether the pin has now disagreed with `on` for the whole debounce time."""
        if self.read() == self.on:
            self._changing_ms = _STEADY
            return False
        self._changing_ms = 0 if self._changing_ms == _STEADY else self._changing_ms + elapsed_ms
        return self._changing_ms >= self.settings["debounce_ms"]  # type: ignore[no-any-return]

    def accept(self, on: bool) -> None:
        self.on = on
        self._changing_ms = _STEADY


class Inputs:
    def __init__(
        self, inputs: "dict[str, Any]", parts: "Parts", interpreter: "Interpreter"
    ) -> None:
        self._parts = parts
        self._interpreter = interpreter
        self._switches = [
            Switch(name, inputs[name], parts.runtime.input(inputs[name]["pin"]))
            for name in sorted(inputs)
        ]
        self.begun = False  # the state at power-on has counted
        self.on_change: Callable[[str, bool], None] | None = None

    def states(self) -> "dict[str, bool]":
        return {switch.name: switch.on for switch in self._switches}

    def begin(self) -> None:
        """The state at power-on counts. Those that are on go last, so that their lines win."""
        states = [(switch, switch.read()) for switch in self._switches]
        for wanted in (False, True):
            for switch, on in states:
                if on == wanted:
                    self._change(switch, on)
        self.begun = True

    def repeat(self) -> None:
        """Run the lines of the switches that are on again, after something has undone them."""
        for switch in self._switches:
            if switch.on and self.begun:
                self._perform(switch, "on")

    def poll(self, elapsed_ms: int) -> bool:
        if elapsed_ms:
            for switch in self._switches:
                if switch.has_changed(elapsed_ms):
                    self._change(switch, not switch.on)
        return False

    def _change(self, switch: Switch, on: bool) -> None:
        switch.accept(on)
        state = "on" if on else "off"
        self._parts.report("input %s %s" % (switch.name, state))
        self._perform(switch, state)
        if self.on_change:
            self.on_change(switch.name, on)

    def _perform(self, switch: Switch, state: str) -> None:
        if switch.settings[state]:
            source = "input %s %s failed" % (switch.name, state)
            self._interpreter.perform(switch.settings[state], source)
