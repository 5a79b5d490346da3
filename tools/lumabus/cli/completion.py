"""Completes console commands from the board's own help, so that it follows the firmware."""

import re
from collections.abc import Iterator
from contextlib import suppress

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from lumabus.client import Lumabus
from lumabus.errors import CommandError

_COLORS = "amber black blue cyan gold green magenta off on orange pink purple red white yellow"
_LAYERS = ["0", "1", "2", "3"]
_WORD = re.compile(r"[a-z][a-z0-9_-]*=?")
# The usages have one word, NAME, for three kinds of thing.
_NAMES = {"effect NAME": "effect EFFECT", "play NAME": "play FILE", "rm NAME": "rm FILE"}


class BoardCompleter(Completer):
    """Follows usage lines such as `set PIXELS COLOR [fade=MS]`, word by word."""

    def __init__(self, lights: Lumabus) -> None:
        self._lights = lights
        lines = [line.partition(": ")[0] for line in lights.help() if line[:1].islower()]
        commands = [line.split()[0] for line in lines]
        self._choices = {
            "COLOR": _COLORS.split(),
            "COMMAND": commands,
            "CHIPS": ["all"],
            "LAYER": _LAYERS,
            "color=": _COLORS.split(),
            "layer=": _LAYERS,
            "loop=": ["forever"],
        }
        with suppress(CommandError):  # a board with a damaged configuration gives only the list
            self._choices["PIXELS"] = ["all", *lights.zones(), *lights.lamps()]
            self._choices["EFFECT"] = lights.help("effect")[-1].split()[1:]
            lines += lights.help("lp3933")[1:] + lights.help("lp8545")[1:]
            lines += [f"lv5239 CHIPS {line.split()[0]}" for line in lights.help("lv5239")[1:]]
        self._usages = [_tokens(line) for line in [*lines, "wait MS", "exit"]]
        self.learn_names()

    def learn_names(self) -> None:
        """Ask for the scenes and the files, which commands can change."""
        with suppress(CommandError):
            self._choices["NAME"] = self._choices["SCENE"] = self._lights.scenes()
            self._choices["FILE"] = list(self._lights.files())

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        *typed, partial = re.split(r"\s+", document.text_before_cursor.lower().lstrip())
        key, equals, _ = partial.partition("=")
        partial = partial.rpartition(",")[2]
        if equals:
            choices = {f"{key}={value}" for value in self._choices.get(f"{key}=", [])}
        else:
            choices = {word for usage in self._usages for word in self._next_words(usage, typed)}
        for word in sorted(choices):
            if word.startswith(partial):
                yield Completion(word, -len(partial))

    def _next_words(self, usage: list[str], typed: list[str]) -> list[str]:
        places = [token for token in usage if "=" not in token]
        for word, token in zip(typed, places, strict=False):
            if not token.isupper() and word not in token.split("|"):
                return []
        if len(typed) < len(places):
            token = places[len(typed)]
            if token in self._choices:
                return self._choices[token]
            words = token.split("|")
        else:
            words = [token.partition("=")[0] + "=" for token in usage[len(places) :]]
        return [word for word in words if _WORD.fullmatch(word)]


def _tokens(usage: str) -> list[str]:
    for general, particular in _NAMES.items():
        if usage.startswith(general):
            usage = usage.replace(general, particular)
    return re.sub(r"[\[\]:]", "", usage).split()
