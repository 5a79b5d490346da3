"""Commands that read the light and the board's names."""

from controller import const
from controller.console import words
from controller.console.commands.light import layer_number
from controller.errors import Refused
from controller.light.places import numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from controller.console.parts import Parts

_MOST_READ = const(100)
_MOST_PASSES = const(32)  # to wait for a cue's picture; no cue moves while an app is the one asking


def get(parts: "Parts", pixels: str, layer: "str | None" = None) -> str:
    chosen = parts.lights.layers[layer_number(parts, layer)]
    return _read(parts, pixels, lambda at: chosen.colors[at] if chosen and chosen.colors else 0)


def shown(parts: "Parts", pixels: str) -> "Generator[None, None, str]":
    """An earlier command has had its `ok`, so its change is sent first."""
    lights = parts.lights
    for _ in range(_MOST_PASSES):
        if not (lights.changed and lights.is_half_made()):
            break
        yield
    if lights.changed:
        lights.render()
    return _read(parts, pixels, parts.output.sent)


def _read(parts: "Parts", pixels: str, level: "Any") -> str:
    """`#rrggbb` for each pixel, and a number for each lamp."""
    chosen = words.selection(pixels, parts.lights.places)
    if chosen.count > _MOST_READ:
        raise Refused("limit", "read at most %d pixels or lamps at a time" % _MOST_READ)
    values = []
    for first, last, is_lamp in chosen.runs:
        for number in numbers(first, last):
            if is_lamp:
                values.append(str(level(parts.lights.places.of_output(number))))
            else:
                values.append(
                    "#%02x%02x%02x" % tuple(map(level, range(3 * number, 3 * number + 3)))
                )
    return " ".join(values)


def zones(parts: "Parts") -> str:
    return _listed(parts.lights.places.zones)


def lamps(parts: "Parts") -> str:
    return _listed(parts.lights.places.lamps)


def inputs(parts: "Parts") -> str:
    return _listed({name: "on" if on else "off" for name, on in parts.switches().items()})


def _listed(named: "dict[str, str]") -> str:
    return " ".join("%s=%s" % (name, named[name]) for name in sorted(named)) or "none"
