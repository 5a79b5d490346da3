"""Zones and lamps: names for ranges of pixels and of outputs."""

import re
from dataclasses import dataclass

from lumabus.boardfile.keys import Config, child, named, refuse, refuse_value

PIXELS_PER_CHIP = 8
OUTPUTS_PER_CHIP = 24
MAX_RANGES = 128

_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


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
        if len(parts) > MAX_RANGES:
            refuse(key, f"a list holds at most {MAX_RANGES} ranges")
        _numbers(kind, key, parts, count)
        spelt[name] = ",".join(parts)
    if len(" ".join(map("=".join, spelt.items()))) > kind.characters:
        refuse(kind.key, f"the names and ranges hold at most {kind.characters} characters in all")
    return spelt


def _parts(kind: _Kind, key: str, value: object) -> list[str]:
    """Return each number, range and name of `"0-7, 12"`, `["0-7", 12]` or `12`."""
    items = value if isinstance(value, list) else [value]
    parts: list[str] = []
    for item in items or [None]:
        if isinstance(item, str):
            for part in item.lower().split(","):
                parts.append("-".join(end.strip() for end in part.split("-")))
        elif type(item) is int and 0 <= item < 10**9:
            _extend(parts, item)
        else:
            refuse_value(key, value, f'{kind.unit}s as "0-7,12" or [0, 1, 5]')
    return parts


def _extend(parts: list[str], number: int) -> None:
    """Add a number, so that a list of neighbours becomes one range."""
    if parts and (span := _RANGE.fullmatch(parts[-1])):
        first, last = int(span[1]), int(span[2] or span[1])
        if (number == last + 1 and first <= last) or (number == last - 1 and first >= last):
            parts[-1] = f"{first}-{number}"
            return
    parts.append(str(number))


def _numbers(kind: _Kind, key: str, parts: list[str], count: int) -> list[int]:
    numbers: list[int] = []
    for part in parts:
        if part == "all":
            numbers += range(count)
            continue
        if not (span := _RANGE.fullmatch(part)):
            refuse(key, f"{kind.unit} {part[:32]!a} is not N, N-M or a name from higher up")
        first, last = int(span[1]), int(span[2] or span[1])
        if not count:
            refuse(key, f"there are no {kind.unit}s; add a [[lv5239]] bus")
        if max(first, last) >= count:
            refuse(key, f"{kind.unit} {max(first, last)} is outside 0-{count - 1}")
        step = 1 if first <= last else -1
        numbers += range(first, last + step, step)
    return numbers
