"""Per-channel work for a layer. A span runs from channel `at` up to, but not including, `end`."""

# Viper knows an object only as `object`.
# mypy: disable-error-code="attr-defined"

from controller import const
from controller.kernels.pointers import ptr8, ptr16

_BYTE = const(0xFF)
_GREY = const(0x010101)
# The words of a stride, as `Selection.strides` gives them.
_FIRST = const(0)
_COUNT = const(1)
_STEP = const(2)
_STRIDE = const(3)
_BIAS = const(3)
_COLOR = const(0x1000000)  # as in `effects`: viper cannot share a constant


def fill(colors: ptr8, at: int, end: int, color: int) -> int:
    """Give whole pixels one 0xRRGGBB."""
    while at < end:
        colors[at] = color >> 16
        colors[at + 1] = color >> 8 & _BYTE
        colors[at + 2] = color & _BYTE
        at += 3
    return 0


def flood(levels: ptr8, at: int, end: int, level: int) -> int:
    while at < end:
        levels[at] = level
        at += 1
    return 0


def overlay(held: ptr8, at: int, end: int, picture: ptr8, colors: ptr8) -> int:
    """Copy the held channels into the picture. Returns whether there were any."""
    found = 0
    while at < end:
        if held[at]:
            picture[at] = colors[at]
            found = 1
        at += 1
    return found


def mark(words: ptr16, at: int, end: int, keep: int, add: int) -> int:
    """Keep and add bits in each channel's word. Returns every bit that is left."""
    found = 0
    while at < end:
        word = words[at] & keep | add
        words[at] = word
        found |= word
        at += 1
    return found


def find_edge(cover: ptr16, at: int, end: int, bit: int, inside: int) -> int:
    """Where a span of channels that have `bit` ends if `inside`, or else begins; or `end`."""
    while at < end and cover[at] & bit == bit * inside:
        at += 1
    return at


def paint(picture: ptr8, cover: ptr16, effect: object, ramp: ptr8, hidden: int) -> int:
    """Draw an effect on those of its channels that no later effect or stream has taken."""
    strides = ptr16(effect.strides)
    count = int(effect.count)
    phase = int(effect.phase)
    shape = effect.shape
    bit = int(effect.bit)
    rivals = bit | int(effect.above)
    tint = int(effect.color)
    tint_red = tint >> 16
    tint_green = tint >> 8 & _BYTE
    tint_blue = tint & _BYTE
    stride = at = step = left = 0
    for position in range(count):
        at += step
        if not left:
            at = strides[stride + _FIRST]
            left = strides[stride + _COUNT]
            step = strides[stride + _STEP] - _BIAS
            stride += _STRIDE
        left -= 1
        lamp = step * step == 1
        shows = cover[at] & rivals == bit
        shows_green = shows_blue = False
        if not lamp:
            shows_green = cover[at + 1] & rivals == bit
            shows_blue = cover[at + 2] & rivals == bit
        if at < hidden or not (shows or shows_green or shows_blue):
            continue
        light = int(shape(position, count, phase))
        if not light & _COLOR:
            light = ramp[light] * _GREY
        red = ((light >> 16 & _BYTE) + 1) * tint_red >> 8
        green = ((light >> 8 & _BYTE) + 1) * tint_green >> 8
        blue = ((light & _BYTE) + 1) * tint_blue >> 8
        if lamp:  # it shows the colour's brightest part
            red = red if red > green else green
            red = red if red > blue else blue
        if shows:
            picture[at] = red
        if shows_green:
            picture[at + 1] = green
        if shows_blue:
            picture[at + 2] = blue
    return 0
