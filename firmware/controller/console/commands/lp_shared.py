"""What the `lp3933` and `lp8545` commands share: settings, raw registers and help."""

from controller.console.words import number, quoted
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from controller.console.parts import Parts

SHARED_USAGES = ("off", "register HEX [HEX]")


def find(parts: "Parts", name: str) -> "Any":
    if name not in parts.chips:
        raise Refused("chip", name + " is not in the board file")
    return parts.chips[name]


def silence(chip: "Any") -> Refused:
    return Refused("chip", chip.NAME + " does not answer")


def help_lines(chip: "Any", usages: "tuple[str, ...]") -> "Iterator[str]":
    for usage in usages:
        yield "%s %s" % (chip.NAME, usage)
    for field in chip.driver.fields():
        yield "%s %s [%s]" % (chip.NAME, field.name, chip.driver.field(field.name))


def amount(word: str, unit: str, what: str) -> float:
    """A number, which may end in its unit: `50%`, `12.5ma`, `500ms` or `2s`."""
    if unit and word.endswith(unit.lower()) and not word.startswith("0x"):
        return number(word[: -len(unit)], what)
    if unit == "ms" and word.endswith("s"):
        return number(word[:-1], what) * 1000
    return number(word, what)


def value_of(word: str, field: "Any") -> "str | float":
    return word if word[:1].isalpha() else amount(word, field.unit, field.name)


def register_words(words: "list[str]") -> "list[int] | None":
    """The address and any value of a well-formed `register` command; else None."""
    if words[:1] != ["register"] or len(words) not in (2, 3):
        return None
    try:
        return [int(word, 16) for word in words[1:]]
    except ValueError:
        return None


def setting(chip: "Any", words: "list[str]", usages: "tuple[str, ...]", put: "Any") -> "str | None":
    """Read a setting, or set it through `put(field, value)`. Anything else is refused."""
    name = words[0] if words else ""
    for usage in usages:
        if usage.split()[0] == name:
            raise Refused("syntax", "use %s %s" % (chip.NAME, usage))
    try:
        field = chip.driver.field(name)
    except AttributeError:
        raise Refused("unknown", "setting %s; see: help %s" % (quoted(name), chip.NAME))
    if len(words) > 2:
        raise Refused("syntax", name + " takes one value")
    if len(words) == 2:
        put(field, value_of(words[1], field))
        return None
    value = chip.driver.load(field)
    if type(value) in (int, float):
        return "%g" % value
    return {False: "off", True: "on", None: "unknown"}.get(value, value)


def note_choice(parts: "Parts", chip: "Any", words: "list[str]") -> None:
    """Frames after a timeout must not undo a level that a command has set since."""
    if parts.timeout and _sets_level(chip, words):
        parts.timeout.forget(chip.NAME)


def _sets_level(chip: "Any", words: "list[str]") -> bool:
    raw = register_words(words)
    try:
        return (raw[0] if raw else chip.driver.field(words[0]).address) in chip.LEVELS
    except AttributeError:  # it is a verb, and not a setting
        return words[0] != "faults"
