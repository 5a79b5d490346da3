"""Framers on a hardware SPI block: a ready `machine.SPI`, or a `busio.SPI`.

SPI moves data on the falling edge, so it meets SDATA's 60 ns hold only if that counts from the
rise of SCLK. The datasheet counts it from the fall.
"""

from .pins import rest, setter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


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
        # machine.SPI writes whole buffers and a slice allocates, so each length has its own view.
        self._frame = bytearray(38)
        self._views = [memoryview(self._frame)[:size] for size in range(39)]

    def send(self, packets: bytearray, length: int) -> None:
        if self._device:
            with self._device:
                self._send(packets, length)
        else:
            self._send(packets, length)

    def close(self) -> None:
        """The bus belongs to the caller."""

    def _send(self, packets: bytearray, length: int) -> None:
        at = 0
        while at < length:
            end = at + packets[at] + 2
            self._write(packets, at + 1, end)
            at = end

    def _write(self, packets: bytearray, first: int, end: int) -> None:
        frame = self._frame
        frame[0] = 0xFF
        size, word, bits = 1, 2, 2  # START's ninth one and its BLANK are still to go
        for at in range(first, end):
            word = (word & 0xFF) << 9 | packets[at] << 1
            bits += 9
            while bits >= 8:
                bits -= 8
                frame[size] = word >> bits & 0xFF
                size += 1
        if bits:  # pad with ones: zeros could write the next register
            frame[size] = (word << 8 | 0xFF) >> bits & 0xFF
            size += 1
        self._spi.write(self._views[size])


class SpiThreeWire(SpiTwoWire):
    """A 3-wire bus on SCK, MOSI and a ready pin for SDEN, which is active high."""

    def __init__(self, spi: "Any", sden: "Any", *, bit_rate: int = 4_000_000) -> None:
        super().__init__(spi, bit_rate=bit_rate)
        self._sden = setter(sden)

    def _write(self, packets: bytearray, first: int, end: int) -> None:
        for at in range(first, end):
            self._frame[at - first] = packets[at]
        self._sden(1)
        try:
            self._spi.write(self._views[end - first])
        finally:
            rest(self._sden)
