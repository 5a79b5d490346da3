"""Commands for how colours become duties."""

from controller.console import words
from controller.errors import Refused
from controller.light.places import numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.console.parts import Parts


def gamma(parts: "Parts", value: "str | None" = None) -> "str | None":
    if value is None:
        return "%g" % parts.output.gamma
    parts.lights.set_gamma(words.within(value, "gamma", 1, 3))
    return None


def balance(parts: "Parts", pixels: str, percents: "str | None" = None) -> "str | None":
    chosen = words.selection(pixels, parts.lights.places)
    if any(is_lamp for _, _, is_lamp in chosen.runs):
        raise Refused("syntax", "balance is for pixels, not lamps")
    if percents is None:
        return _read_balance(parts, chosen.runs)
    rgb = tuple(words.percent(part, "balance") for part in percents.split(","))
    if len(rgb) != 3:
        raise Refused("syntax", "balance %s is not R,G,B in percent" % words.quoted(percents))
    for first, end, _ in chosen.spans:
        parts.output.set_balance(first // 3, end // 3, rgb)
    parts.lights.changed = True
    return None


def _read_balance(parts: "Parts", runs: "Any") -> str:
    """Each different balance, in the order that it first appears."""
    found: list[str] = []
    for first, last, _ in runs:
        for pixel in numbers(first, last):
            text = "%g,%g,%g" % tuple(parts.output.balance_of(pixel))
            if text not in found:
                found.append(text)
            if len(found) > 32:
                raise Refused("limit", "these pixels have over 32 balances; read fewer at a time")
    return " ".join(found)
