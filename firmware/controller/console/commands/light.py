"""Commands for the pixels."""

from controller.console import words as parse
from controller.errors import Refused
from controller.light.canvas import EFFECTS as EFFECTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.loop import Controller


def _spans(board: "Controller", text: str) -> "list[int]":
    if not board.canvas.count:
        raise Refused("chip", "lv5239 is not in the board file, so there are no pixels")
    return parse.pixels(text, board.canvas.count, board.zones)


def fade_ms(text: "str | None") -> int:
    return 0 if text is None else parse.whole(text, "fade", 0, 3_600_000)


def fill(board: "Controller", color: str, fade: "str | None" = None) -> None:
    set_pixels(board, "all", color, fade)


def set_pixels(board: "Controller", pixels: str, color: str, fade: "str | None" = None) -> None:
    board.canvas.set(_spans(board, pixels), parse.color(color), fade_ms(fade))


def get(board: "Controller", pixels: str) -> str:
    spans, colors = _spans(board, pixels), board.canvas.colors
    if parse.total(spans) > 100:
        raise Refused("limit", "get reads at most 100 pixels at a time")
    return " ".join("#%02x%02x%02x" % tuple(colors[3 * n : 3 * n + 3]) for n in parse.each(spans))


def off(board: "Controller", fade: "str | None" = None) -> None:
    board.darken(fade_ms(fade))


def brightness(board: "Controller", percent: "str | None" = None) -> "str | None":
    if percent is None:
        return "%g" % board.output.brightness
    board.output.set_brightness(parse.within(percent, "brightness", 0, 100))
    board.canvas.changed = True
    return None


def gamma(board: "Controller", value: "str | None" = None) -> "str | None":
    if value is None:
        return "%g" % board.output.gamma
    board.output.set_gamma(parse.within(value, "gamma", 1, 3))
    board.canvas.changed = True
    return None


def effect(
    board: "Controller",
    name: str,
    pixels: str,
    color: str = "white",
    period: str = "1000",
    duration: str = "0",
) -> None:
    if name not in EFFECTS:
        raise Refused("unknown", "effect %s is not: %s" % (parse.quoted(name), " ".join(EFFECTS)))
    spans = _spans(board, pixels)
    if parse.total(spans) > board.canvas.count:
        raise Refused(
            "limit", "an effect takes at most %d pixels, repeats counted" % board.canvas.count
        )
    board.canvas.start(
        {
            "name": name,
            "pixels": spans,
            "color": parse.color(color),
            "period": parse.whole(period, "period", 20, 600_000),
            "duration": parse.whole(duration, "duration", 0, 86_400_000),
        }
    )


def stop(board: "Controller", pixels: str = "all") -> None:
    board.canvas.stop(_spans(board, pixels))


def zones(board: "Controller") -> str:
    return " ".join("%s=%s" % zone for zone in sorted(board.zones.items())) or "none"
