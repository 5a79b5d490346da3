"""Zones and lamps: names for ranges of pixels and of outputs."""

import re
from dataclasses import dataclass

from lumabus import ranges, words
from lumabus.boardfile.keys import Config, child, named, refuse, refuse_value

PIXELS_PER_CHIP = 8
OUTPUTS_PER_CHIP = 24
MAX_RANGES = 128


@dataclass(frozen=True)
class _Kind:
    key: str
    unit: str
    per_chip: int
    most: int
    characters: int  # so that the console's list of them fits one reply


_ZONES = _Kind("zones", "pixel", PIXELS_PER_CHIP, most=16, characters=600)
_LAMPS = _Kind("lamps", "output", OUTPUTS_PER_CHIP, most=48, characters=840)


def chip_count(config: Config) -> int:
    return sum(len(bus["addresses"]) for bus in config["lv5239"])


def pixel_count(config: Config) -> int:
    return PIXELS_PER_CHIP * chip_count(config)


def zone_pixels(config: Config) -> dict[str, list[int]]:
    """Return the pixels of each zone, in the order that they were written."""
    return _members(_ZONES, config)


def lamp_outputs(config: Config) -> dict[str, list[int]]:
    """Return the outputs of each named group of lamps, in the order that they were written."""
    return _members(_LAMPS, config)


def settle(config: Config) -> None:
    """Check the zones and the lamps, and spell each as the console does."""
    for kind in (_ZONES, _LAMPS):
        config[kind.key] = _spelt(kind, config)
    for name in config["lamps"]:
        if name in config["zones"]:
            refuse(child("lamps", name), "a zone has this name; choose another")


def _members(kind: _Kind, config: Config) -> dict[str, list[int]]:
    count = kind.per_chip * chip_count(config)
    return {
        name: _numbers(kind, child(kind.key, name), text.split(","), count)
        for name, text in config.get(kind.key, {}).items()
    }


def _spelt(kind: _Kind, config: Config) -> dict[str, str]:
    count = kind.per_chip * chip_count(config)
    spelt: dict[str, str] = {}
    for name, (key, value) in named(kind.key, config[kind.key], kind.most).items():
        if name == "all":
            refuse(key, "this zone is built in; choose another name")
        parts = _parts(kind, key, value)
        # A name from higher in the table stands for its ranges.
        parts = [piece for part in parts for piece in spelt.get(part, part).split(",")]
        if kind is _LAMPS:  # as the console spells outputs
            parts = [re.sub(r"\bch(?=\d)", "", part) for part in parts]
        if len(parts) > MAX_RANGES:
            refuse(key, f"a list holds at most {MAX_RANGES} ranges")
        _numbers(kind, key, parts, count)
        spelt[name] = ",".join(parts)
    if len(" ".join(map("=".join, spelt.items()))) > kind.characters:
        refuse(kind.key, f"the names and ranges hold at most {kind.characters} characters in all")
    return spelt


def _parts(kind: _Kind, key: str, value: object) -> list[str]:
    """Return each number, range and name of `"0-7, 12"`, `["0-7", 12]` or `12`."""
    items: list[int | str] = []
    for item in value if isinstance(value, list) and value else [value]:
        if isinstance(item, str):
            items += words.tight(item.lower()).split(",")
        elif type(item) is int and 0 <= item < 10**9:
            items.append(item)
        else:
            refuse_value(key, value, f'{kind.unit}s as "0-7,12" or [0, 1, 5]')
    return ranges.join(items)


def _numbers(kind: _Kind, key: str, parts: list[str], count: int) -> list[int]:
    numbers: list[int] = []
    for part in parts:
        span = range(count) if part == "all" else ranges.parse(part)
        if span is None:
            refuse(key, f"{kind.unit} {part[:32]!a} is not N, N-M or a name from higher up")
        if span and not count:
            refuse(key, f"there are no {kind.unit}s; add a [[lv5239]] bus")
        if span and ranges.highest(span) >= count:
            refuse(key, f"{kind.unit} {ranges.highest(span)} is outside 0-{count - 1}")
        numbers += span
    return numbers
