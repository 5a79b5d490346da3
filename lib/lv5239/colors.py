"""Colours, slices and brightness: the part of `LV5239` that behaves like Adafruit's PixelBuf."""

from . import DUTIES, RECORD_BYTES, REGISTERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import LV5239, Color

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

_CHANNELS_PER_CHIP = const(24)
_CHANNELS_PER_PIXEL = const(3)
_FULL_ON = const(0x03)  # the first of three registers, which the duties follow
_BYTE = const(0xFF)
_WHITE = const(0xFFFFFF)
_RED_SHIFT = const(16)
_GREEN_SHIFT = const(8)


def _duty(value: float) -> int:
    if not 0 <= value <= _BYTE:
        raise ValueError("duty %s is outside 0-255" % value)
    return int(value)


def _packed(color: "Any") -> int:
    """A colour as 0xRRGGBB. A fourth part, white, is ignored as on an RGB NeoPixel."""
    if isinstance(color, (int, float)):
        if 0 <= color <= _WHITE:
            return int(color)
    elif len(color) in (3, 4) and not isinstance(color, str):
        red, green, blue = color[0], color[1], color[2]
        return _duty(red) << _RED_SHIFT | _duty(green) << _GREEN_SHIFT | _duty(blue)
    raise ValueError("a colour is (r, g, b) or 0-0xFFFFFF, not %r" % (color,))


def _spread(value: "Any", count: int) -> "list[int]":
    """A colour for each of `count` pixels, from whatever was assigned to their slice."""
    if isinstance(value, (int, float)):
        return [_packed(value)] * count
    items = list(value)
    if len(items) == count:
        return [_packed(item) for item in items]
    if all(isinstance(item, (int, float)) for item in items):
        if isinstance(value, tuple) and len(items) in (3, 4):
            return [_packed(items)] * count
        if len(items) == _CHANNELS_PER_PIXEL * count:  # r, g, b, r, g, b...
            starts = range(0, len(items), _CHANNELS_PER_PIXEL)
            return [_packed(items[at : at + _CHANNELS_PER_PIXEL]) for at in starts]
    raise ValueError("%d colours for %d pixels" % (len(items), count))


class Colors:
    """Writes a chain's duties. A value that is refused changes nothing."""

    def __init__(self, chain: "LV5239") -> None:
        self._chain = chain
        self.brightness = 1.0
        # The duties as they were set, laid out like the records: the records, until first dimmed.
        self.undimmed = chain.records

    def get(self, index: "int | slice") -> "Any":
        if isinstance(index, slice):
            return [self.get(pixel) for pixel in range(len(self._chain))[index]]
        at = self._locate(index, _CHANNELS_PER_PIXEL)
        red, green, blue = self._chain.offsets
        return self.undimmed[at + red], self.undimmed[at + green], self.undimmed[at + blue]

    def put(self, index: "int | slice", value: "Any") -> None:
        if isinstance(index, slice):
            pixels = range(len(self._chain))[index]
            for pixel, color in zip(pixels, _spread(value, len(pixels))):
                self._store_pixel(pixel, color)
        else:
            self._store_pixel(index, _packed(value))
        self._chain.changed()

    def fill(self, color: "Color") -> None:
        packed = _packed(color)
        for pixel in range(_CHANNELS_PER_CHIP // _CHANNELS_PER_PIXEL):
            self._store_pixel(pixel, packed)
        self._copy_first_chip(DUTIES)
        self._chain.changed()

    def blank(self) -> None:
        """Clear every duty and full-on bit."""
        for at in range(REGISTERS + _FULL_ON, RECORD_BYTES):
            self._store(at, 0)
        self._copy_first_chip(REGISTERS + _FULL_ON)

    def get_channel(self, channel: int) -> int:
        return self.undimmed[self._locate(channel, 1)]

    def set_channel(self, channel: int, duty: int) -> None:
        self._store(self._locate(channel, 1), _duty(duty))
        self._chain.changed()

    def dim(self, level: float) -> None:
        level = float(min(max(level, 0), 1))
        if level != level:
            raise ValueError("brightness is not a number")
        if level == self.brightness:
            return
        records = self._chain.records
        if self.undimmed is records:
            self.undimmed = bytearray(records)
        self.brightness, undimmed = level, self.undimmed
        for record in range(0, len(records), RECORD_BYTES):
            for at in range(record + DUTIES, record + RECORD_BYTES):
                records[at] = int(undimmed[at] * level)
        self._chain.changed()

    def _locate(self, index: int, width: int) -> int:
        """Where the `index`th group of `width` channels is in the records."""
        count = _CHANNELS_PER_CHIP // width * self._chain.chips
        if not -count <= index < count:
            raise IndexError("index %d is outside 0-%d" % (index, count - 1))
        index = index % count * width
        return index // _CHANNELS_PER_CHIP * RECORD_BYTES + DUTIES + index % _CHANNELS_PER_CHIP

    def _store_pixel(self, pixel: int, color: int) -> None:
        at = self._locate(pixel, _CHANNELS_PER_PIXEL)
        red, green, blue = self._chain.offsets
        self._store(at + red, color >> _RED_SHIFT)
        self._store(at + green, color >> _GREEN_SHIFT & _BYTE)
        self._store(at + blue, color & _BYTE)

    def _store(self, at: int, duty: int) -> None:
        self.undimmed[at] = duty
        if self.undimmed is not self._chain.records:
            self._chain.records[at] = int(duty * self.brightness)

    def _copy_first_chip(self, start: int) -> None:
        """Give every record the first one's bytes from `start` on."""
        for records in self.undimmed, self._chain.records:
            pattern = records[start:RECORD_BYTES]
            for record in range(RECORD_BYTES, len(records), RECORD_BYTES):
                records[record + start : record + RECORD_BYTES] = pattern
