"""Turn the words of a command into values, or refuse them."""

from controller import const
from controller.errors import Refused
from controller.light.places import Selection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.light.places import Places

_GREY = const(0x010101)
_MOST_RANGES = const(128)
_LONGEST_FADE_MS = const(3_600_000)
_COLORS = {
    "black": 0x000000,
    "off": 0x000000,
    "on": 0xFFFFFF,
    "white": 0xFFFFFF,
    "red": 0xFF0000,
    "green": 0x00FF00,
    "blue": 0x0000FF,
    "yellow": 0xFFFF00,
    "cyan": 0x00FFFF,
    "magenta": 0xFF00FF,
    "orange": 0xFFA500,
    "gold": 0xFFD700,
    "amber": 0xFFBF00,
    "purple": 0x800080,
    "pink": 0xFFC0CB,
}


def quoted(word: str) -> str:
    """A user's word, cut short enough for a message."""
    return "'%s'" % (word if len(word) <= 32 else word[:32] + "...")


def _digits(text: str) -> bool:
    return len(text) < 10 and text.isdigit()


def is_hex(text: str) -> bool:
    return bool(text) and not text.strip("0123456789abcdef")


def number(text: str, what: str) -> float:
    """A decimal such as -3 or 12.5, or a whole number in hexadecimal such as 0x1f."""
    if text.startswith("0x") and len(text) < 10 and is_hex(text[2:]):
        return int(text[2:], 16)
    parts = (text[1:] if text.startswith("-") else text).split(".")
    if len(parts) > 2 or not any(parts) or not all(_digits(part) for part in parts if part):
        raise Refused("syntax", "%s %s is not a number of up to 9 digits" % (what, quoted(text)))
    return int(text) if len(parts) == 1 else float(text) or 0


def within(text: str, what: str, low: float, high: float) -> float:
    value = number(text, what)
    if not low <= value <= high:
        raise Refused("range", "%s %s is outside %s-%s" % (what, text, low, high))
    return value


def whole(text: str, what: str, low: int, high: int) -> int:
    value = within(text, what, low, high)
    if value != int(value):
        raise Refused("syntax", "%s %s is not a whole number" % (what, text))
    return int(value)


def percent(text: str, what: str) -> float:
    """`50` or `50%`."""
    return within(text[:-1] if text.endswith("%") else text, what, 0, 100)


def duration_ms(text: str, what: str, low: int, high: int) -> int:
    """`500`, `500ms` or `0.5s`."""
    if text.endswith("ms") or not text.endswith("s"):
        return whole(text[:-2] if text.endswith("ms") else text, what, low, high)
    # Whole seconds apart from the rest, since a board's floats have only seven digits.
    seconds = number(text[:-1], what)
    ms = int(seconds) * 1000 + round((seconds - int(seconds)) * 1000)
    if not low <= ms <= high or (seconds and not ms):
        raise Refused("range", "%s %s is outside %d-%d whole ms" % (what, text, low, high))
    return ms


def fade_ms(text: "str | None") -> int:
    return 0 if text is None else duration_ms(text, "fade", 0, _LONGEST_FADE_MS)


def level(text: str, what: str) -> int:
    """0-255, or a percentage of 255."""
    if text.endswith("%"):
        return int(percent(text, what) * 255 / 100 + 0.5)
    return whole(text, what, 0, 255)


def color(text: str) -> int:
    """0xRRGGBB from `#rrggbb`, `rrggbb`, `#rgb`, `r,g,b`, `rgb(r,g,b)`, a name, or a level."""
    if text in _COLORS:
        return _COLORS[text]
    opening = text.find("(") + 1
    bracketed = text[:opening] in ("(", "rgb(") and text.endswith(")")
    parts = (text[opening:-1] if bracketed else text).split(",")
    if len(parts) == 3:
        red, green, blue = (level(part, "colour value") for part in parts)
        return red << 16 | green << 8 | blue
    digits = text
    if text.startswith("#"):
        digits = "".join(digit * 2 for digit in text[1:]) if len(text) == 4 else text[1:]
    elif text.startswith("0x") and len(text) == 8:
        digits = text[2:]
    if len(digits) == 6 and is_hex(digits):
        return int("0x" + digits, 16)
    is_byte = (_digits(text) and len(text) <= 3) or (text.startswith("0x") and len(text) <= 4)
    if is_byte or text.endswith("%"):
        return level(text, "level") * _GREY
    return _css_color(text)


def _css_color(text: str) -> int:
    found = None
    if text.isalpha():
        from controller.console.css_colors import find

        found = find(text)
    if found is None:
        forms = "#rrggbb, #rgb, r,g,b, a level (on, off, 0-255, 50%) or a CSS name such as gold"
        raise Refused("syntax", "colour %s is not %s" % (quoted(text), forms))
    return found


def name(text: str) -> str:
    """The name of a scene or a stored file. It cannot spell a path."""
    allowed = "abcdefghijklmnopqrstuvwxyz0123456789_-"
    if not (0 < len(text) <= 24 and "a" <= text[0] <= "z") or text.strip(allowed):
        message = "name %s is not a letter and up to 23 letters, digits, _ or -"
        raise Refused("syntax", message % quoted(text))
    return text


def run_of(text: str, what: str, count: int) -> "tuple[int, int] | None":
    """The ends of `N` or `N-M`, in either order and below `count`. None for any other form."""
    ends = text.split("-")
    if len(ends) > 2 or not (_digits(ends[0]) and _digits(ends[-1])):
        return None
    first, last = int(ends[0]), int(ends[-1])
    if max(first, last) >= count:
        raise Refused("range", "%s %d is outside 0-%d" % (what, max(first, last), count - 1))
    return first, last


def selection(text: str, places: "Places") -> Selection:
    """Pixels, outputs, zones and lamps, as in `0-7,ch30,topper,spin`."""
    if not places.channels:
        raise Refused("chip", "lv5239 is not in the board file, so there are no pixels")
    runs = []
    for part in text.split(","):
        if part in places.zones:
            runs += [_run(each, places, False) for each in places.zones[part].split(",")]
        elif part in places.lamps:
            runs += [_run(each, places, True) for each in places.lamps[part].split(",")]
        elif part.startswith("ch") and part[2:3].isdigit():
            runs.append(_run(part[2:].replace("-ch", "-"), places, True))
        else:
            runs.append(_run(part, places, False))
        if len(runs) > _MOST_RANGES:
            raise Refused("limit", "a list holds at most %d ranges" % _MOST_RANGES)
    return Selection(places, runs)


def _run(text: str, places: "Places", is_lamp: bool) -> "tuple[int, int, bool]":
    what, count = ("output", places.channels) if is_lamp else ("pixel", places.pixels)
    ends = (0, count - 1) if text == "all" else run_of(text, what, count)
    if ends is None:
        code = "unknown" if text[:1].isalpha() else "syntax"
        names = " ".join(["all"] + sorted(places.zones) + sorted(places.lamps))
        raise Refused(code, "%s %s is not N, N-M, chN or one of: %s" % (what, quoted(text), names))
    return ends[0], ends[1], is_lamp
