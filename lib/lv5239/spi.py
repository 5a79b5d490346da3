"""Framers on a hardware SPI block: a ready `machine.SPI`, or a `busio.SPI`.

SPI moves data on the falling edge, so it meets SDATA's 60 ns hold only if that counts from the
rise of SCLK. The datasheet counts it from the fall.
"""

from .pins import rest, setter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

_ONES = const(0xFF)
_BYTE_BITS = const(8)
_BLANK_BITS = const(1)
_START_TAIL = const(0b10)  # after a byte of ones: START's ninth one, and its BLANK
_START_TAIL_BITS = const(2)
_UNCOUNTED = const(2)  # a packet's bytes beyond its count: the count itself and the slave byte
_LONGEST_FRAME = const(38)  # START and 32 bytes with their BLANKs are 298 bits


def _add_blanks(frame: bytearray, packets: bytearray, at: int, end: int) -> int:
    """Write `packets[at:end]` into `frame` as the bits of a 2-wire frame, and return its size."""
    frame[0] = _ONES
    size = 1
    word, bits = _START_TAIL, _START_TAIL_BITS  # what does not fill a byte yet
    while at < end:
        word = ((word & _ONES) << _BYTE_BITS | packets[at]) << _BLANK_BITS
        bits += _BYTE_BITS + _BLANK_BITS
        at += 1
        while bits >= _BYTE_BITS:
            bits -= _BYTE_BITS
            frame[size] = word >> bits & _ONES
            size += 1
    if bits:  # pad with ones: zeros could write the next register
        frame[size] = (word << _BYTE_BITS | _ONES) >> bits & _ONES
        size += 1
    return size


class SpiTwoWire:
    """A 2-wire bus on SCK and MOSI, which it must have to itself. The rate is in Hz."""

    def __init__(self, spi: "Any", *, bit_rate: int = 4_000_000) -> None:
        if not 100_000 <= bit_rate <= 5_000_000:
            raise ValueError("bit_rate %s is outside 100000-5000000" % bit_rate)
        self._spi = spi
        self._device = None
        if hasattr(spi, "try_lock"):
            from adafruit_bus_device.spi_device import SPIDevice

            self._device = SPIDevice(spi, baudrate=bit_rate)
        else:
            spi.init(baudrate=bit_rate, polarity=0, phase=0)
        # machine.SPI writes whole buffers, and so do some of Blinka's back ends whatever `end`
        # says. A slice allocates, so each length has its own view.
        self._frame = bytearray(_LONGEST_FRAME)
        self._views = [memoryview(self._frame)[:size] for size in range(_LONGEST_FRAME + 1)]

    def send(self, packets: bytearray, length: int) -> None:
        if self._device:
            self._lock_and_send(self._device, packets, length)
        else:
            self._send(packets, length)

    def close(self) -> None:
        """The bus belongs to the caller."""

    def _lock_and_send(self, device: "Any", packets: bytearray, length: int) -> None:
        with device:
            self._send(packets, length)

    def _send(self, packets: bytearray, length: int) -> None:
        at = 0
        while at < length:
            end = at + packets[at] + _UNCOUNTED
            self._write(packets, at + 1, end)
            at = end

    def _write(self, packets: bytearray, at: int, end: int) -> None:
        size = _add_blanks(self._frame, packets, at, end)
        self._spi.write(self._views[size])


class SpiThreeWire(SpiTwoWire):
    """A 3-wire bus on SCK, MOSI and a ready pin for SDEN, which is active high."""

    def __init__(self, spi: "Any", sden: "Any", *, bit_rate: int = 4_000_000) -> None:
        super().__init__(spi, bit_rate=bit_rate)
        self._sden = setter(sden)

    def _write(self, packets: bytearray, first: int, end: int) -> None:
        for at in range(first, end):
            self._frame[at - first] = packets[at]
        self._enabled_write(self._views[end - first])

    def _enabled_write(self, frame: memoryview) -> None:
        self._sden(1)
        try:
            self._spi.write(frame)
        finally:
            rest(self._sden)
