"""What a person would see: the chip models' outputs as rows of coloured lamps."""

from dataclasses import dataclass

from lumabus import boardfile
from lumabus.models import LP3933Model
from lumabus.sim.board import SimulatedBoard

Color = tuple[int, int, int]

_LP3933_FULL_DUTY = 0.332  # in normal mode its three colours take turns
_LP3933_FULL_MA = 25.5
_WARM_WHITE = (1, 0.72, 0.35)  # a board file does not say what colour a lamp is


@dataclass(frozen=True)
class Group:
    label: str
    lamps: list[Color]


class Lights:
    def __init__(self, board: SimulatedBoard) -> None:
        self._board = board
        self._lamps = _divide_lamps(board.config)
        self._zones = _divide(board.config, self._lamps)

    def groups(self) -> list[Group]:
        """Return each zone, the lamps, and then each of the other chips, as it is now."""
        board, pixels = self._board, self._pixels()
        groups = [Group(name, [pixels[at] for at in zone]) for name, zone in self._zones.items()]
        levels = [level for bus in board.buses for level in bus.levels()] if self._lamps else []
        for name, outputs in self._lamps.items():
            lamps = [_color(*(levels[at] * part for part in _WARM_WHITE)) for at in outputs]
            groups.append(Group(name, lamps))
        if board.lp3933:
            groups.append(Group("LP3933", _lp3933_lamps(board.lp3933)))
        if board.lp8545:
            groups.append(Group("LP8545", [_color(x, x, x) for x in board.lp8545.light()]))
        return groups

    def _pixels(self) -> list[Color]:
        pixels: list[Color] = []
        for bus, wiring in zip(self._board.buses, self._board.config["lv5239"], strict=True):
            levels = bus.levels()
            pixels += map(_color, *(levels[wiring["order"].index(name) :: 3] for name in "RGB"))
        return pixels


def columns_for(lamps: int, most: int) -> int:
    """Return the width that makes a group's rows as few, and then as even, as they can be."""
    rows = -(-lamps // most)
    return -(-lamps // rows)


def _divide_lamps(config: boardfile.Config) -> dict[str, list[int]]:
    """Show each lamp once, under the largest name that holds it: most names are single lamps."""
    named, placed = boardfile.lamp_outputs(config), set[int]()
    for name in sorted(named, key=lambda name: -len(named[name])):
        named[name] = [at for at in dict.fromkeys(named[name]) if at not in placed]
        placed.update(named[name])
    return {name: outputs for name, outputs in named.items() if outputs}


def _divide(config: boardfile.Config, lamps: dict[str, list[int]]) -> dict[str, list[int]]:
    """Show each pixel once, in the smallest zone that holds it. A lamp's pixel needs a zone."""
    zones = boardfile.zone_pixels(config)
    unplaced = dict.fromkeys(range(boardfile.pixel_count(config)))
    for name in sorted(zones, key=lambda name: len(zones[name])):
        zones[name] = [at for at in zones[name] if unplaced.pop(at, True) is None]
    with_lamps = {output // 3 for outputs in lamps.values() for output in outputs}
    zones["(no zone)" if zones else "pixels"] = [at for at in unplaced if at not in with_lamps]
    return {name: pixels for name, pixels in zones.items() if pixels}


def _lp3933_lamps(chip: LP3933Model) -> list[Color]:
    light = chip.light()
    rgb = [_color(*(light[name + group] / _LP3933_FULL_DUTY for name in "rgb")) for group in "12"]
    return rgb + [_color(*[light[name] / _LP3933_FULL_MA] * 3) for name in ("wled", "cled")]


def _color(*levels: float) -> Color:
    """An LED's light is proportional to its duty, and a screen's is not."""
    red, green, blue = (round(255 * min(level, 1) ** (1 / 2.2)) for level in levels)
    return red, green, blue
