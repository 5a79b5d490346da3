"""The kinds of value that a board file holds. Each checks a value and says what it allows."""

import difflib
import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, NoReturn

from lumabus.durations import duration_ms
from lumabus.errors import BoardFileError

Config = dict[str, Any]
Check = Callable[[str, Any], Any]
"""Takes a key's full name and its value. Returns the value for the board, or refuses it."""

REQUIRED: Any = object()

NAME = re.compile(r"[a-z][a-z0-9_-]{0,23}")
NAME_RULE = 'a letter and up to 23 letters, digits, "_" or "-"'


class Assumed(float):
    """A default that stands in for something which the user should have measured."""


def refuse(key: str, problem: str) -> NoReturn:
    raise BoardFileError(f"{key}: {problem}")


def refuse_value(key: str, value: object, allowed: str) -> NoReturn:
    refuse(key, f"{show(value)} is not allowed; use {allowed}")


def show(value: object) -> str:
    """Spell a value much as TOML does: short, and with no control character."""
    try:
        text = repr(value) if isinstance(value, float) else json.dumps(value, default=str)
    except ValueError:  # Python will not print an integer of thousands of digits.
        return "a huge number"
    return text if len(text) <= 40 else text[:37] + "..."


def spans(numbers: Iterable[int]) -> str:
    """Spell 0, 1, 2, 5 as "0-2, 5"."""
    runs: list[list[int]] = []
    for value in sorted(numbers):
        if runs and runs[-1][-1] == value - 1:
            runs[-1].append(value)
        else:
            runs.append([value])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def child(parent: str, name: str) -> str:
    """Return the full name of a key inside a table."""
    shown = name if name.isascii() and name.isidentifier() and len(name) <= 40 else show(name)
    return f"{parent}.{shown}" if parent else shown


def refuse_unknown(parent: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name.lower(), known, n=1)
            hint = f"did you mean {near[0]}? Allowed" if near else "allowed"
            if parent and name in ("app", "files", "start", "watchdog_ms", "mcu", "runtime"):
                hint = "move it above the first [table]. Allowed"
            refuse(child(parent, name), f"unknown key; {hint} here: {', '.join(known)}")


def integer(low: int, high: int, *, or_zero: bool = False) -> Check:
    def check(key: str, value: object) -> object:
        if type(value) is not int or not (low <= value <= high or (or_zero and value == 0)):
            off = ", or 0 for none" if or_zero else ""
            refuse_value(key, value, f"a whole number from {low} to {high}{off}{_bare(value)}")
        return value

    return check


def number(low: float, high: float) -> Check:
    def check(key: str, value: Any) -> object:
        if type(value) not in (int, float, Assumed) or not low <= value <= high:
            refuse_value(key, value, f"a number from {low} to {high}{_bare(value)}")
        return value

    return check


def _bare(value: object) -> str:
    return ", without quotes" if isinstance(value, str) else ""


def percent(low: float, high: float) -> Check:
    """A number, or text such as "50%"."""

    def check(key: str, value: object) -> object:
        if typed := _typed(r"([0-9]{1,3}(\.[0-9]{1,6})?) *%", value):
            value = float(typed[1]) if typed[2] else int(typed[1])
        return number(low, high)(key, value)

    return check


def milliseconds(low: int, high: int, *, or_zero: bool = False) -> Check:
    """A whole number, or text such as "500ms" or "2s"."""

    def check(key: str, value: object) -> object:
        if isinstance(value, str) and not value.isdigit():
            value = value if (typed := duration_ms(value)) is None else typed
        return integer(low, high, or_zero=or_zero)(key, value)

    return check


def choice(*options: object) -> Check:
    """One of the options. Text may be in either case, and "ESP32-C3" is "esp32c3"."""

    def plain(value: object) -> object:
        return re.sub("[-_ ]", "", value.lower()) if isinstance(value, str) else value

    def check(key: str, value: object) -> object:
        for option in options:
            if type(value) is type(option) and plain(value) == plain(option):
                return option
        listed = ", ".join(map(show, options))
        refuse_value(key, value, f"one of {listed}" if options[1:] else listed)

    return check


def lower_name(key: str, value: object) -> str:
    """The name of a zone, a lamp, an input or a scene, as the console takes it."""
    if not (isinstance(value, str) and value.isascii() and NAME.fullmatch(value.lower())):
        refuse_value(key, value, NAME_RULE)
    return value.lower()


def named(key: str, value: object, most: int) -> dict[str, tuple[str, Any]]:
    """Return the full key and the value for each name of a table whose names the user chooses."""
    given = mapping(key, value)
    if len(given) > most:
        refuse(key, f"at most {most} {key} are allowed; there are {len(given)}")
    found: dict[str, tuple[str, Any]] = {}
    for written, item in given.items():
        item_key = child(key, written)
        name = lower_name(item_key, written)
        if name in found:
            refuse(item_key, f"{found[name][0]} has this name; capitals make no difference")
        found[name] = item_key, item
    return found


def pin(key: str, value: object) -> object:
    """A pin's number, or its name as boards print it: "GP2", "GPIO2" or "IO2"."""
    typed = _typed(r"(?:gpio|gp|io) *([0-9]{1,3})", value)
    return int(typed[1]) if typed else whole(key, value)


def _typed(pattern: str, value: object) -> re.Match[str] | None:
    return re.fullmatch(pattern, value.strip().lower()) if isinstance(value, str) else None


def whole(key: str, value: object) -> object:
    """The number of a pin or a bus block. Its range depends on the mcu, so it is checked later."""
    if type(value) is not int:
        refuse_value(key, value, "a whole number, without quotes")
    return value


def mapping(key: str, value: object) -> Config:
    """A table whose keys the user chooses."""
    if not isinstance(value, dict):
        refuse_value(key, value, f"a table, headed [{key.partition('[')[0]}]")
    return dict(value)


def table(**fields: tuple[Check, Any]) -> Check:
    """A table of `name=(check, default)`. A default of None stands for "not fitted"."""

    def check(key: str, value: object) -> Config:
        given = mapping(key, value)
        refuse_unknown(key, given, fields)
        return {name: _field(child(key, name), name, given, *fields[name]) for name in fields}

    return check


def _field(key: str, name: str, given: Mapping[str, Any], check: Check, default: Any) -> Any:
    value = given.get(name, default)
    if value is REQUIRED:
        refuse(key, "this key is required")
    return None if value is None else check(key, value)


def tables(check_one: Check, most: int) -> Check:
    def check(key: str, value: object) -> list[Config]:
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            refuse(key, f"head each one with double brackets: [[{key}]]")
        if len(value) > most:
            refuse(key, f"there are {len(value)}; at most {most} are allowed")
        return [check_one(f"{key}[{index}]", item) for index, item in enumerate(value)]

    return check
