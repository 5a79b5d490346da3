"""A chain of LV5239 24-channel LED drivers, as one NeoPixel-like sequence.

    pixels = LV5239(ViperTwoWire(sclk=2, sdata=3), addresses=range(4))
    pixels[0:8] = [(255, 128, 0)] * 8
    pixels.show()

A framer puts packets on the wire. It has `close()` and `send(packets, length)`, where
`packets[:length]` is a run of `[n, slave byte, register, data...]` with n + 1 bytes after each n.
`send` may return before the wire is done, but never keeps `packets`. A framer that sends a chip
faster than an interpreter can compare it has `whole_chips = True`.

This module holds only what every frame needs. `colors` and `chip` are imported at first use.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any, Protocol

    from .chip import Chip
    from .colors import Colors
    from .pins import PinThreeWire as PinThreeWire
    from .pins import PinTwoWire as PinTwoWire
    from .pio import PioTwoWire as PioTwoWire
    from .rp2pio import Rp2pioTwoWire as Rp2pioTwoWire
    from .spi import SpiThreeWire as SpiThreeWire
    from .spi import SpiTwoWire as SpiTwoWire
    from .viper import ViperTwoWire as ViperTwoWire

    Color = float | Sequence[float]

    class Framer(Protocol):
        def send(self, packets: bytearray, length: int) -> None: ...
        def close(self) -> None: ...


if sys.implementation.name == "micropython":
    from .native import pack_changes
else:
    from .changes import pack_changes, whole_chip_packer  # type: ignore[assignment]

__all__ = ("LV5239",)  # without it, `import *` fails in __getattr__ on MicroPython

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

# A chip's record in `LV5239.records`: where each part starts, and the size.
SLAVE = const(0)  # the first byte of the chip's frames
STALE = const(1)  # 1 if every register is to be sent, changed or not
REGISTERS = const(2)  # 00h-1Dh
DUTIES = const(8)  # 06h-1Dh
RECORD_BYTES = const(32)

_ADDRESSES = const(32)
_PIXELS_PER_CHIP = const(8)
_SLAVE_PREFIX = const(0x80)  # a slave byte is 10aaaaa0
_PACKET_BYTES = const(33)  # the most that one chip's changes take
_SPARE_BYTES = const(3)  # `native` copies whole words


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
    elif _is_order(name):
        return name  # lv5239.GRB, like neopixel.GRB
    else:
        raise AttributeError(name)
    return getattr(module, name)


def _is_order(text: str) -> bool:
    return sorted(text) == ["B", "G", "R"]


class LV5239:
    """The chips at `addresses` on one bus: 8 pixels, or 24 channels, for each.

    `order` names the colours wired to LEDR, LEDG and LEDB; `pixel_order` and `byteorder` are
    NeoPixel's and PixelBuf's names for it. `reset` is the pin on RESET, and `rt_kohm` the resistor
    on RT1. Nothing is sent until `show()`, unless `auto_write` is set.

    `records` holds what `show()` sends, with `brightness` already applied.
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
        brightness: float = 1.0,
        pixel_order: "str | None" = None,
        byteorder: "str | None" = None,
        bpp: int = 3,
    ) -> None:
        # A bare number would be NeoPixel's count of pixels, and is refused like an empty list.
        self.addresses = addresses = () if isinstance(addresses, int) else tuple(addresses)
        if not addresses or len({a for a in addresses if a in range(_ADDRESSES)}) != len(addresses):
            raise ValueError("addresses must be a list of distinct numbers in 0-31")
        self._order = order = (pixel_order or byteorder or order).upper()
        if not _is_order(order) or bpp != 3:
            raise ValueError("order must be like GRB, and bpp 3")
        if rt_kohm is not None and not rt_kohm > 10:
            raise ValueError("rt_kohm must be above 10")
        self.chips = len(addresses)
        self.framer = framer
        self.rt_kohm = rt_kohm
        self.reset_pin = reset
        self.offsets = bytes([order.index(color) for color in "RGB"])
        self.records = bytearray(RECORD_BYTES * self.chips)
        for index, address in enumerate(addresses):
            self.records[index * RECORD_BYTES + SLAVE] = _SLAVE_PREFIX | address << 1
        self._sent = bytearray(self.records)  # what the chips hold
        self._packets = bytearray(_PACKET_BYTES * self.chips + _SPARE_BYTES)
        self.buffers = self.records, self._sent, self._packets
        self._pack: "Any" = pack_changes
        if sys.implementation.name != "micropython" and getattr(framer, "whole_chips", False):
            self._pack = whole_chip_packer(*self.buffers)
        self._colors: "Colors | None" = None
        self._unchecked: "list[Chip]" = []  # see `Chip.check_spelling`
        self.auto_write = False
        if brightness != 1:
            self.brightness = brightness
        self.auto_write = auto_write
        self.refresh()  # the chips cannot be read, so they may hold anything
        if reset is not None:
            self.reset()

    def __len__(self) -> int:
        return _PIXELS_PER_CHIP * self.chips

    def __getitem__(self, index: "int | slice") -> "Any":
        return self._painter().get(index)

    def __setitem__(self, index: "int | slice", value: "Any") -> None:
        self._painter().put(index, value)

    def __repr__(self) -> str:
        return repr(self[:])

    def __enter__(self) -> "LV5239":
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()

    @property
    def n(self) -> int:
        """The number of pixels."""
        return len(self)

    @property
    def bpp(self) -> int:
        """The bytes in a pixel."""
        return len(self._order)

    @property
    def byteorder(self) -> str:
        """The colours on LEDR, LEDG and LEDB."""
        return self._order

    @property
    def brightness(self) -> float:
        """Scales every duty, from 0.0 to 1.0. Colours read back as they were set."""
        return self._painter().brightness

    @brightness.setter
    def brightness(self, level: float) -> None:
        self._painter().dim(level)

    def fill(self, color: "Color") -> None:
        """Give every pixel one colour."""
        self._painter().fill(color)

    def get_channel(self, channel: int) -> int:
        """The duty of one output. Channels run LEDR1, LEDG1, LEDB1, LEDR2... in any `order`."""
        return self._painter().get_channel(channel)

    def set_channel(self, channel: int, duty: int) -> None:
        """Light one output for `duty` 256ths of the time."""
        self._painter().set_channel(channel, duty)

    def chip(self, address: int) -> "Chip":
        """The currents, PWM period, full-on bits and raw registers of one chip."""
        from .chip import Chip

        if address not in self.addresses:
            raise ValueError("no chip %s among %s" % (address, self.addresses))
        return Chip(self, self.addresses.index(address) * RECORD_BYTES)

    def show(self, first: int = 0, end: int = _ADDRESSES) -> None:
        """Send what changed, without allocating; optionally only for chips `first` to `end` - 1."""
        while self._unchecked:
            self._unchecked.pop().check_spelling()
        if first < 0:
            first = 0
        if end > self.chips:
            end = self.chips
        length = self._pack(self.records, self._sent, self._packets, first, end)
        if length:
            self._send(length)

    def write(self) -> None:
        """`show()`, by its name in MicroPython's NeoPixel."""
        self.show()

    def refresh(self, index: "int | None" = None) -> None:
        """Have the next `show()` send every register of the `index`th chip, or of all chips."""
        if index is None:
            for index in range(self.chips):
                self.refresh(index)
        else:
            self.records[index * RECORD_BYTES + STALE] = 1

    def reset(self) -> None:
        """Pulse RESET. The chips go dark until the next `show()` sends everything again."""
        from .chip import pulse

        pulse(self.reset_pin)
        self.refresh()

    def deinit(self) -> None:
        """Turn every output off, and close the framer."""
        self._unchecked.clear()  # a misspelt setting must not keep the lights on
        try:
            self._painter().blank()
            self.show()
        finally:
            self.framer.close()

    def changed(self) -> None:
        """Honour `auto_write` after `records` has been written."""
        if self.auto_write:
            self.show()

    def _send(self, length: int) -> None:
        try:
            self.framer.send(self._packets, length)
        except BaseException:
            self.refresh()  # there is no telling how much arrived
            raise

    def _painter(self) -> "Colors":
        if self._colors is None:
            from .colors import Colors

            self._colors = Colors(self)
        return self._colors
