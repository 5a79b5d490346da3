"""A chain of LV5239 24-channel LED drivers, as one NeoPixel-like sequence.

    pixels = LV5239(ViperTwoWire(sclk=2, sdata=3), addresses=range(4))
    pixels[0:8] = [(255, 128, 0)] * 8
    pixels.show()

A framer puts packets on the wire. It has `close()` and `send(packets, length)`, where
`packets[:length]` is a run of `[n, slave byte, register, data...]` with n + 1 bytes after each n.
`send` may return before the wire is done, but never keeps `packets`.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any, Protocol

    from .chip import Chip
    from .pins import PinThreeWire as PinThreeWire
    from .pins import PinTwoWire as PinTwoWire
    from .pio import PioTwoWire as PioTwoWire
    from .rp2pio import Rp2pioTwoWire as Rp2pioTwoWire
    from .spi import SpiThreeWire as SpiThreeWire
    from .spi import SpiTwoWire as SpiTwoWire
    from .viper import ViperTwoWire as ViperTwoWire

    Color = int | Sequence[float]

    class Framer(Protocol):
        def send(self, packets: bytearray, length: int) -> None: ...
        def close(self) -> None: ...


if sys.implementation.name == "micropython":
    from .native import pack_changes
else:
    from .changes import pack_changes  # type: ignore[assignment]


def __getattr__(name: str) -> "Any":
    """Import a framer when it is first named, so that the others cost no RAM."""
    if name == "ViperTwoWire":
        import lv5239.viper as module
    elif name == "PioTwoWire":
        import lv5239.pio as module  # type: ignore[no-redef]
    elif name == "Rp2pioTwoWire":
        import lv5239.rp2pio as module  # type: ignore[no-redef]
    elif name in ("PinTwoWire", "PinThreeWire"):
        import lv5239.pins as module  # type: ignore[no-redef]
    elif name in ("SpiTwoWire", "SpiThreeWire"):
        import lv5239.spi as module  # type: ignore[no-redef]
    else:
        raise AttributeError(name)
    return getattr(module, name)


def _byte(value: float) -> int:
    if not 0 <= value <= 255:
        raise ValueError("duty %s is outside 0-255" % value)
    return int(value)


def _rgb(color: "Color") -> int:
    if isinstance(color, int):
        if 0 <= color <= 0xFFFFFF:
            return color
    elif len(color) == 3:
        return _byte(color[0]) << 16 | _byte(color[1]) << 8 | _byte(color[2])
    raise ValueError("a colour is (r, g, b) or 0-0xFFFFFF")


class LV5239:
    """The chips at `addresses` on one bus: 8 pixels, or 24 channels, for each.

    `records` has 32 bytes for each: its slave byte, a "send everything" flag, then registers
    00h-1Dh, which puts its duties at 8.

    `order` names the colours wired to LEDR, LEDG and LEDB. `reset` is the pin on RESET, and
    `rt_kohm` the resistor on RT1. Nothing is sent until `show()`, unless `auto_write` is set.
    """

    def __init__(
        self,
        framer: "Framer",
        addresses: "Iterable[int]" = (0,),
        *,
        order: str = "RGB",
        auto_write: bool = False,
        reset: "Any" = None,
        rt_kohm: "float | None" = None,
    ) -> None:
        self.addresses = addresses = tuple(addresses)
        if not addresses or len({a for a in addresses if a in range(32)}) != len(addresses):
            raise ValueError("addresses must be distinct, in 0-31")
        if sorted(order.upper()) != ["B", "G", "R"]:
            raise ValueError("order must be like GRB")
        if rt_kohm is not None and not rt_kohm > 10:
            raise ValueError("rt_kohm must be above 10")
        self.chips = len(addresses)
        self.framer = framer
        self.auto_write = auto_write
        self.rt_kohm = rt_kohm
        self.offsets = bytes(order.upper().index(color) for color in "RGB")
        self.records = bytearray(32 * self.chips)
        # The records, a copy of what the chips hold, and the packets. A tuple is fastest to read.
        self.buffers = self.records, bytearray(self.records), bytearray(33 * self.chips + 3)
        self.reset_pin = reset
        for index, address in enumerate(addresses):
            self.records[index * 32] = 0x80 | address << 1
        self.refresh()  # the chips cannot be read, so they may hold anything
        if reset is not None:
            self.reset()

    def __len__(self) -> int:
        return 8 * self.chips

    def __getitem__(self, index: "int | slice") -> "Any":
        if isinstance(index, slice):
            return [self[pixel] for pixel in range(len(self))[index]]
        at = self._locate(index, 3)
        return tuple(self.records[at + offset] for offset in self.offsets)

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        if isinstance(index, slice):
            pixels = range(len(self))[index]
            colors = [_rgb(color) for color in value]
            if len(colors) != len(pixels):
                raise ValueError("%d colours for %d pixels" % (len(colors), len(pixels)))
            for pixel, color in zip(pixels, colors):
                self._store(pixel, color)
        else:
            self._store(index, _rgb(value))
        self.changed()

    def fill(self, color: "Color") -> None:
        """Give every pixel one colour."""
        color = _rgb(color)
        for pixel in range(len(self)):
            self._store(pixel, color)
        self.changed()

    def get_channel(self, channel: int) -> int:
        """The duty of one output. Channels run LEDR1, LEDG1, LEDB1, LEDR2... in any `order`."""
        return self.records[self._locate(channel, 1)]

    def set_channel(self, channel: int, duty: int) -> None:
        """Light one output for `duty` 256ths of the time."""
        self.records[self._locate(channel, 1)] = _byte(duty)
        self.changed()

    def chip(self, address: int) -> "Chip":
        """The currents, PWM period, full-on bits and raw registers of one chip."""
        from .chip import Chip

        if address not in self.addresses:
            raise ValueError("no chip %s among %s" % (address, self.addresses))
        return Chip(self, self.addresses.index(address) * 32)

    def show(self, first: int = 0, end: int = 32) -> None:
        """Send what changed, without allocating; optionally only for chips `first` to `end` - 1."""
        records, sent, packets = self.buffers
        chips = self.chips
        length = pack_changes(records, sent, packets, first & 31, end if end < chips else chips)
        if length:
            try:
                self.framer.send(packets, length)
            except BaseException:
                self.refresh()  # there is no telling how much arrived
                raise

    def refresh(self, index: "int | None" = None) -> None:
        """Have the next `show()` send every register of the `index`th chip, or of all chips."""
        if index is None:
            for index in range(self.chips):
                self.refresh(index)
        else:
            self.records[index * 32 + 1] = 1

    def reset(self) -> None:
        """Pulse RESET. The chips go dark until the next `show()` sends everything again."""
        from .chip import pulse

        pulse(self.reset_pin)
        self.refresh()

    def changed(self) -> None:
        """Honour `auto_write` after `records` has been written."""
        if self.auto_write:
            self.show()

    def _locate(self, index: int, width: int) -> int:
        count = 24 // width * self.chips
        if not -count <= index < count:
            raise IndexError("index %d is outside 0-%d" % (index, count - 1))
        channel = index % count * width
        return channel // 24 * 32 + 8 + channel % 24

    def _store(self, pixel: int, color: int) -> None:
        at = self._locate(pixel, 3)
        self.records[at + self.offsets[0]] = color >> 16
        self.records[at + self.offsets[1]] = color >> 8 & 255
        self.records[at + self.offsets[2]] = color & 255
