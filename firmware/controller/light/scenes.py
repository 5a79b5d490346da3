"""Named snapshots of the light, kept in `scenes/`. docs/scenes.md gives their records."""

import os
from binascii import hexlify, unhexlify

from controller import const
from controller.errors import Refused
from controller.kernels.paint import find_edge, flood
from controller.light.effects import Effect
from controller.light.places import Selection
from controller.platform import storage
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from controller.light.effects import Spans
    from controller.light.layer import Layer
    from controller.light.lights import Lights
    from controller.output.pipeline import Output

_MOST = const(32)
_CHANNELS_PER_LINE = const(384)


class Scenes:
    """Names must have been checked, since they become paths."""

    def __init__(
        self, root: str, lights: "Lights", output: "Output", chips: "dict[str, Any]", lamps: "Spans"
    ) -> None:
        self._folder = root + "scenes"
        self._boot = self._folder + "/boot.cfg"
        self._lights = lights
        self._output = output
        self._chips = chips
        self._lamp_spans = lamps

    def names(self) -> "list[str]":
        """The names that have a file, sound or not."""
        try:
            files = [file.split(".") for file in os.listdir(self._folder)]
        except OSError:
            return []
        return sorted({file[0] for file in files if file[0] and file[1:2] == ["scene"]})

    def read(self, name: str) -> "Any":
        scene = storage.load(self._path(name), "scene " + name)
        if scene is None:
            raise _unknown(name)
        return scene

    def save(self, name: str) -> None:
        names = self.names()
        if name == "none":
            raise Refused("syntax", "'none' means no scene; choose another name")
        if name not in names and len(names) >= _MOST:
            raise Refused("limit", "there are already %d scenes; delete one" % _MOST)
        storage.save(self._path(name), self._records())

    def load(self, name: str, fade_ms: int = 0, number: int = 0) -> None:
        """Above the base, a scene covers only where it has light, and leaves the other chips."""
        lights = self._lights
        colors, effects, others = self._unpack(name)  # first, since it may lack the memory
        layer = lights.prepare(number, colors=True, fades=fade_ms > 0, effects=bool(effects))
        everything = lights.places.everything().spans
        slot = lights.clear(number, everything, fade_ms)
        at = 0
        for piece in colors:  # cut to fit
            at += copy(layer.colors, piece, at, 0, min(len(piece), layer.channels - at))
        for effect, spans in effects:
            lights.add_effect(number, effect, spans, False)
        if number:
            self._hold_what_is_lit(layer)
        if slot:
            layer.fade_covered(slot, everything)
        for kind, value in () if number else others:
            if kind == "full_on":
                self._output.set_full_on(value)
            elif kind in self._chips:
                self._chips[kind].restore(value)

    def delete(self, name: str) -> None:
        if not storage.delete(self._path(name)):
            raise _unknown(name)
        try:
            if self.boot_name() != name:
                return
        except Refused:
            return
        self.set_boot("none")

    def boot_name(self) -> "str | None":
        records = storage.load(self._boot, "the choice of boot scene")
        return "".join(records) if records else None

    def set_boot(self, name: str) -> None:
        if name == "none":
            storage.delete(self._boot)
        else:
            self.read(name)
            storage.save(self._boot, [name])

    def _path(self, name: str) -> str:
        return "%s/%s.scene" % (self._folder, name)

    def _records(self) -> "Iterator[Any]":
        colors = memoryview(self._lights.base.colors)
        for at in range(0, len(colors), _CHANNELS_PER_LINE):
            yield "colors", hexlify(bytes(colors[at : at + _CHANNELS_PER_LINE])).decode()
        effects = self._lights.base_effects
        for effect in effects.running():
            record = {
                "name": effect.name,
                "color": effect.color,
                "period": effect.period_ms,
                "duration": effect.duration_ms,
                "runs": effect.runs,
                "on": _edges(effects.cover, effect.bit),
            }
            yield "effect_runs", record
        yield "full_on", list(self._output.full_on)
        for kind, chip in self._chips.items():
            yield kind, chip.levels()

    def _unpack(self, name: str) -> "tuple[list[Any], list[Any], list[Any]]":
        """A scene's colours, in small pieces; its effects; and its other records."""
        colors, effects, others = [], [], []
        for kind, value in self.read(name):
            if kind == "colors":
                colors.append(unhexlify(value))
            elif kind in ("effect", "effect_runs"):
                effects += self._effect(_from_pixels(value) if kind == "effect" else value)
            else:
                others.append((kind, value))
        return colors, effects, others

    def _effect(self, record: "dict[str, Any]") -> "list[tuple[Effect, Spans]]":
        """A list of one effect with its spans; or of none, if this board cannot show it."""
        lights, runs = self._lights, []
        places = lights.places
        for first, last, is_lamp in record["runs"]:
            highest = (places.channels if is_lamp else places.pixels) - 1
            if min(first, last) <= highest:
                runs.append((min(first, highest), min(last, highest), is_lamp))
        spans = [
            (first, min(end, places.channels), False)
            for first, end in _pairs(record["on"])
            if first < places.channels
        ]
        if not spans or record["name"] not in lights.shapes.by_name:
            return []
        settings = record["color"], record["period"], record["duration"]
        return [(Effect(record["name"], Selection(places, runs), *settings), spans)]

    def _hold_what_is_lit(self, layer: "Layer") -> None:
        """A pixel counts as a whole. A named lamp counts by itself."""
        held, colors = layer.held, layer.colors
        copy(held, colors, 0, 0, len(held))
        for first, end, _ in self._lamp_spans:
            flood(held, first, end, 0)
        for at in range(0, len(held), 3):
            held[at] = held[at + 1] = held[at + 2] = held[at] | held[at + 1] | held[at + 2]
        for first, end, _ in self._lamp_spans:
            copy(held, colors, first, first, end - first)
        layer.holds = True


def _unknown(name: str) -> Refused:
    return Refused("unknown", "scene '%s' is not saved; see: scene list" % name)


def _pairs(edges: "Sequence[int]") -> "list[tuple[int, int]]":
    return [(edges[at], edges[at + 1]) for at in range(0, len(edges), 2)]


def _edges(cover: "Any", bit: int) -> "list[int]":
    """The first and one-past-last channel of each span that has `bit`."""
    edges: list[int] = []
    edge = find_edge(cover, 0, len(cover), bit, 0)
    while edge < len(cover) or len(edges) % 2:
        edges.append(edge)
        edge = find_edge(cover, edge, len(cover), bit, len(edges) % 2)
    return edges


def _from_pixels(record: "dict[str, Any]") -> "dict[str, Any]":
    """An `effect` record knows only whole pixels, upwards."""
    runs = [(first, end - 1, False) for first, end in _pairs(record["pixels"])]
    return dict(record, runs=runs, on=[3 * pixel for pixel in record["on"]])
