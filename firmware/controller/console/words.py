"""Turn the words of a command into values, or refuse them."""

from controller.errors import Refused

_COLORS = (
    " black=000000 off=000000 white=ffffff red=ff0000 green=00ff00 blue=0000ff yellow=ffff00"
    " cyan=00ffff magenta=ff00ff orange=ffa500 gold=ffd700 amber=ffbf00 purple=800080 pink=ffc0cb"
)


def quoted(word: str) -> str:
    """A user's word, cut short enough for a message."""
    return "'%s'" % (word if len(word) <= 32 else word[:32] + "...")


def _digits(text: str) -> bool:
    return 0 < len(text) < 10 and not text.strip("0123456789")


def _hex(text: str) -> bool:
    return bool(text) and not text.strip("0123456789abcdef")


def number(text: str, what: str) -> float:
    """A decimal such as -3 or 12.5, or a whole number in hexadecimal such as 0x1f."""
    if text.startswith("0x") and len(text) < 10 and _hex(text[2:]):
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


def color(text: str) -> int:
    """0xRRGGBB from `#rrggbb`, `rrggbb`, `#rgb`, `r,g,b` or a name."""
    at = _COLORS.find(" %s=" % text)
    if at >= 0:
        at += len(text) + 2
        return int(_COLORS[at : at + 6], 16)
    parts = text.split(",")
    if len(parts) == 3:
        red, green, blue = (whole(part, "colour value", 0, 255) for part in parts)
        return red << 16 | green << 8 | blue
    digits = text
    if text.startswith("#"):
        digits = "".join(digit * 2 for digit in text[1:]) if len(text) == 4 else text[1:]
    if len(digits) == 6 and _hex(digits):
        return int("0x" + digits, 16)
    names = " ".join(entry[:-7] for entry in _COLORS.split())
    raise Refused("syntax", "colour %s is not #rrggbb, #rgb, r,g,b or: %s" % (quoted(text), names))


def name(text: str) -> str:
    """The name of a zone or a scene. It cannot spell a path."""
    allowed = "abcdefghijklmnopqrstuvwxyz0123456789_-"
    if not (0 < len(text) <= 24 and "a" <= text[0] <= "z") or text.strip(allowed):
        message = "name %s is not a letter and up to 23 letters, digits, _ or -"
        raise Refused("syntax", message % quoted(text))
    return text


def pixels(text: str, count: int, zones: "dict[str, str]", what: str = "pixel") -> "list[int]":
    """`0-7,12,topper` as a flat list of first and one-past-last numbers: 0, 8, 12, 13..."""
    spans: list[int] = []
    for part in text.split(","):
        ends = part.split("-")
        if part == "all":
            spans += (0, count)
        elif part in zones:
            spans += pixels(zones[part], count, {})
        elif len(ends) <= 2 and _digits(ends[0]) and _digits(ends[-1]):
            first, last = int(ends[0]), int(ends[-1])
            if max(first, last) >= count:
                message = "%s %d is outside 0-%d" % (what, max(first, last), count - 1)
                raise Refused("range", message)
            if first > last:
                raise Refused("range", "%s runs backwards; write %d-%d" % (part, last, first))
            spans += (first, last + 1)
        else:
            code = "unknown" if part[:1].isalpha() else "syntax"
            names = " ".join(["all"] + sorted(zones))
            raise Refused(code, "%s %s is not N, N-M or: %s" % (what, quoted(part), names))
        if len(spans) > 256:
            raise Refused("limit", "a list holds at most 128 ranges")
    return spans


def pairs(spans: "list[int]") -> "list[tuple[int, int]]":
    """The ranges that `pixels` gave, each as its first and one-past-last number."""
    return [(spans[at], spans[at + 1]) for at in range(0, len(spans), 2)]


def each(spans: "list[int]") -> "list[int]":
    """Every number in those ranges."""
    return [number for first, end in pairs(spans) for number in range(first, end)]


def total(spans: "list[int]") -> int:
    """How many numbers they hold."""
    return sum(end - first for first, end in pairs(spans))
