"""Framers on plain `machine.Pin` or `digitalio` pins: slow, but they run anywhere.

An interpreted pin write takes well over the 200 ns of the longest clock and data minimum.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def setter(pin: "Any", level: bool = False) -> "Callable[[Any], Any]":
    """Make `pin` an output at `level`, and return a function that drives it."""
    if hasattr(pin, "switch_to_output"):
        pin.switch_to_output(value=level)
        return lambda level: setattr(pin, "value", bool(level))
    pin.init(pin.OUT, value=level)
    return pin.value  # type: ignore[no-any-return]


def rest(sden: "Callable[[Any], Any]") -> None:
    """End a 3-wire frame. SDEN must stay low for 1 us, which one write may not take."""
    for _ in range(6):
        sden(0)


class PinTwoWire:
    """A 2-wire bus on two ready pins."""

    def __init__(self, sclk: "Any", sdata: "Any") -> None:
        self._sclk = setter(sclk)
        self._sdata = setter(sdata)

    def send(self, packets: bytearray, length: int) -> None:
        at = 0
        while at < length:
            end = at + packets[at] + 2
            self._frame(packets, at + 1, end)
            at = end

    def close(self) -> None:
        """The pins belong to the caller."""

    def _frame(self, packets: bytearray, first: int, end: int) -> None:
        self._shift(0x3FE, 10)  # START and its BLANK
        for at in range(first, end):
            self._shift(packets[at] << 1, 9)

    def _shift(self, word: int, bits: int) -> None:
        sclk, sdata = self._sclk, self._sdata
        while bits:
            bits -= 1
            sdata(word >> bits & 1)
            sclk(1)
            sclk(0)


class PinThreeWire(PinTwoWire):
    """A 3-wire bus on three ready pins."""

    def __init__(self, sclk: "Any", sdata: "Any", sden: "Any") -> None:
        super().__init__(sclk, sdata)
        self._sden = setter(sden)

    def _frame(self, packets: bytearray, first: int, end: int) -> None:
        self._sden(1)
        try:
            for at in range(first, end):
                self._shift(packets[at], 8)
        finally:
            self._sclk(0)
            rest(self._sden)
