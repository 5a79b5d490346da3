"""Commands that change the layers."""

from controller.console import words
from controller.errors import Refused
from controller.light.effects import Effect
from controller.light.lights import LAYERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.console.parts import Parts


def layer_number(parts: "Parts", text: "str | None", default: int = 0) -> int:
    """The layer that was named, or else the running cue's."""
    if text is not None:
        return words.whole(text, "layer", 0, LAYERS - 1)
    return default if parts.cue_layer is None else parts.cue_layer


def fill(parts: "Parts", color: str, fade: "str | None" = None, layer: "str | None" = None) -> None:
    set(parts, "all", color, fade, layer)


def set(
    parts: "Parts", pixels: str, color: str, fade: "str | None" = None, layer: "str | None" = None
) -> None:
    spans = words.selection(pixels, parts.lights.places).spans
    parts.lights.set(layer_number(parts, layer), spans, words.color(color), words.fade_ms(fade))


def off(parts: "Parts", fade: "str | None" = None) -> None:
    parts.darken(words.fade_ms(fade))
    parts.chosen()


def clear(
    parts: "Parts", layer: str, pixels: "str | None" = None, fade: "str | None" = None
) -> None:
    number, places = layer_number(parts, layer), parts.lights.places
    chosen = places.everything() if pixels is None else words.selection(pixels, places)
    fade_ms = words.fade_ms(fade)
    parts.lights.clear(number, chosen.spans, fade_ms)
    if parts.players and pixels in (None, "all"):
        parts.players.end(number, fade_ms)


def effect(
    parts: "Parts",
    name: str,
    pixels: str,
    color: str = "white",
    period: str = "1000",
    duration: str = "0",
    layer: "str | None" = None,
) -> None:
    lights = parts.lights
    if name not in lights.shapes.by_name:
        raise Refused(
            "unknown", "effect %s is not one of: %s" % (words.quoted(name), _effects(parts))
        )
    chosen = words.selection(pixels, lights.places)
    if sum(end - first for first, end, _ in chosen.spans) > lights.places.channels:
        most = "%d pixels or %d lamps" % (lights.places.pixels, lights.places.channels)
        raise Refused("limit", "an effect takes at most %s, repeats counted" % most)
    tint = words.color(color)
    period_ms = words.duration_ms(period, "period", 20, 600_000)
    duration_ms = words.duration_ms(duration, "duration", 0, 86_400_000)
    started = Effect(name, chosen, tint, period_ms, duration_ms)
    lights.start_effect(layer_number(parts, layer), started, chosen.spans)


def effect_help(parts: "Parts") -> "list[str]":
    return ["effects: " + _effects(parts)]


def _effects(parts: "Parts") -> str:
    return " ".join(sorted(parts.lights.shapes.by_name))


def stop(parts: "Parts", pixels: str = "all", layer: "str | None" = None) -> None:
    spans = words.selection(pixels, parts.lights.places).spans
    parts.lights.stop_effects(layer_number(parts, layer), spans)


def brightness(
    parts: "Parts", percent: "str | None" = None, fade: "str | None" = None
) -> "str | None":
    if percent is None and fade is None:
        return "%g" % parts.output.brightness
    if percent is None:
        raise Refused("syntax", "usage: brightness PERCENT fade=MS")
    parts.lights.set_brightness(words.percent(percent, "brightness"), words.fade_ms(fade))
    return None
