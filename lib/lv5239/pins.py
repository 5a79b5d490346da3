"""Framers on plain `machine.Pin` or `digitalio` pins: slow, but they run anywhere.

An interpreted pin write takes well over the 200 ns of the longest clock and data minimum.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

_START = const(0b1111111110)  # nine ones and a BLANK
_START_BITS = const(10)
_BYTE_BITS = const(8)
_BLANK_BITS = const(1)  # a zero after each byte, on two wires
_UNCOUNTED = const(2)  # a packet's bytes beyond its count: the count itself and the slave byte
_REST_WRITES = const(6)  # at 200 ns or more each


def setter(pin: "Any", level: bool = False) -> "Callable[[Any], Any]":
    """Make `pin` an output at `level`, and return a function that drives it."""
    if hasattr(pin, "switch_to_output"):
        pin.switch_to_output(value=level)
        pin.value = level  # some of Blinka's back ends leave a new output low
        return lambda level: setattr(pin, "value", bool(level))
    try:
        pin.init(pin.OUT, value=level)
    except (AttributeError, TypeError):  # a number, or a bare pin such as board.D5
        raise TypeError("%r is not a machine.Pin or a digitalio.DigitalInOut" % (pin,))
    return pin.value  # type: ignore[no-any-return]


def rest(sden: "Callable[[Any], Any]") -> None:
    """End a 3-wire frame. SDEN must stay low for 1 us, which one write may not take."""
    for _ in range(_REST_WRITES):
        sden(0)


class PinTwoWire:
    """A 2-wire bus on two ready pins."""

    def __init__(self, sclk: "Any", sdata: "Any") -> None:
        self._sclk = setter(sclk)
        self._sdata = setter(sdata)

    def send(self, packets: bytearray, length: int) -> None:
        at = 0
        while at < length:
            end = at + packets[at] + _UNCOUNTED
            self._frame(packets, at + 1, end)
            at = end

    def close(self) -> None:
        """The pins belong to the caller."""

    def _frame(self, packets: bytearray, at: int, end: int) -> None:
        self._shift(_START, _START_BITS)
        while at < end:
            self._shift(packets[at] << _BLANK_BITS, _BYTE_BITS + _BLANK_BITS)
            at += 1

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

    def send(self, packets: bytearray, length: int) -> None:
        try:
            PinTwoWire.send(self, packets, length)
        except:
            self._end_frame()
            raise

    def _frame(self, packets: bytearray, at: int, end: int) -> None:
        self._sden(1)
        while at < end:
            self._shift(packets[at], _BYTE_BITS)
            at += 1
        self._end_frame()

    def _end_frame(self) -> None:
        self._sclk(0)
        rest(self._sden)
