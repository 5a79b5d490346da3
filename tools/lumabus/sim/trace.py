"""Records pins in a VCD file, for PulseView or GTKWave.

The order of the edges is the firmware's, but their spacing is made up: CPython has no cycle time.
"""

from collections.abc import Callable
from pathlib import Path

from vcd import VCDWriter
from vcd.writer import Variable

from lumabus.fakes import I2C, SPI
from lumabus.fakes.machine import Readable
from lumabus.models import LP3933Model, LP8545Model

_TICK_NS = 100  # PulseView makes one sample of each tick, so a finer one makes it crawl

Wire = Callable[[int], None]


class Trace:
    def __init__(self, path: Path, clock: Callable[[], int]) -> None:
        self._file = path.open("w", encoding="ascii")
        self._writer = VCDWriter(self._file, timescale=f"{_TICK_NS} ns")
        self._clock = clock
        self._tick = 0

    def wire(self, name: str, level: int = 0, *, write_ns: int = 200) -> Wire:
        """Declare a wire. Each write to it takes `write_ns`."""
        variable: Variable[object] = self._writer.register_var(
            "lumabus", name, "wire", size=1, init=level
        )

        def write(level: int) -> None:
            self._tick = max(self._tick + write_ns // _TICK_NS, self._clock() // _TICK_NS)
            self._writer.change(variable, self._tick, level)

        return write

    def close(self) -> None:
        self._writer.close(max(self._tick + 1, self._clock() // _TICK_NS))
        self._file.close()


class TracedSPI(SPI):
    """Draws the edges of each byte, in mode 0."""

    def __init__(self, device: LP3933Model, trace: Trace) -> None:
        super().__init__(device)
        self._sck, self._si, self._so = (trace.wire(f"lp3933_{pin}") for pin in ("sck", "si", "so"))

    def _exchange(self, data: bytes) -> bytes:
        answer = super()._exchange(data)
        for sent, received in zip(data, answer, strict=True):
            for bit in reversed(range(8)):
                self._si(sent >> bit & 1)
                self._so(received >> bit & 1)
                self._sck(1)
                self._sck(0)
        return answer


class TracedI2C(I2C):
    """Draws the edges of each transaction."""

    def __init__(self, device: LP8545Model, trace: Trace) -> None:
        super().__init__(device)
        self._sda = trace.wire("lp8545_sda", 1, write_ns=1000)
        self._sclk = trace.wire("lp8545_sclk", 1, write_ns=1000)

    def writeto(self, address: int, buffer: Readable, stop: bool = True) -> int:
        try:
            count = super().writeto(address, buffer, stop)
        except OSError:
            self._draw(bytes([address << 1]), last_ack=False, stop=True)
            raise
        self._draw(bytes([address << 1]) + buffer, last_ack=True, stop=stop)
        return count

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        data = b""
        try:
            data = super().readfrom(address, count, stop)
        finally:
            self._draw(bytes([address << 1 | 1]) + data, last_ack=False, stop=stop)
        return data

    def _draw(self, data: bytes, *, last_ack: bool, stop: bool) -> None:
        self._condition(1, 0)  # START
        self._sclk(0)
        for position, byte in enumerate(data, 1):
            word = byte << 1 | (position == len(data) and not last_ack)
            for bit in reversed(range(9)):
                self._sda(word >> bit & 1)
                self._sclk(1)
                self._sclk(0)
        if stop:
            self._condition(0, 1)

    def _condition(self, before: int, after: int) -> None:
        self._sda(before)
        self._sclk(1)
        self._sda(after)
