"""Pins and buses shaped like those of MicroPython's `machine` module."""

import errno
from collections.abc import Callable

from lumabus.models import (
    DatasheetViolation,
    LP3933Model,
    LP8545Model,
    LV5239Bus,
    TimingViolation,
)

Readable = bytes | bytearray | memoryview
Writable = bytearray | memoryview


def _check_rate(chip: str, hertz: int, limit: int) -> None:
    if hertz > limit:
        raise TimingViolation(f"{chip}: the bus runs at {hertz} Hz; the most is {limit}", "clock")


class Pin:
    """Like `machine.Pin`. `listener` gets each level written; `source` gives an input's level."""

    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(
        self,
        listener: Callable[[int], object] | None = None,
        *,
        value: int = 0,
        source: Callable[[], int] | None = None,
    ) -> None:
        self._listener = listener
        self._source = source
        self._level = value

    def init(self, mode: int = -1, pull: int | None = -1, *, value: object = None) -> None:
        if value is not None:
            self.value(value)

    def value(self, level: object = None) -> int | None:
        if level is None:
            return self._source() if self._source else self._level
        self._level = 1 if level else 0
        if self._listener:
            self._listener(self._level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


class _Bus:
    sleep_ms: Callable[[float], object] | None = None  # a driver waits with this, if it is set


class SPI(_Bus):
    """Like `machine.SPI`, with one model on it, or none. A rate or mode it cannot take raises."""

    MSB, LSB = 1, 0

    def __init__(self, device: LV5239Bus | LP3933Model | None = None, **settings: int) -> None:
        self.device = device
        self.baudrate, self.polarity, self.phase = 1_000_000, 0, 0
        self.bits, self.firstbit = 8, self.MSB
        self.init(**settings)

    def init(
        self,
        baudrate: int | None = None,
        *,
        polarity: int | None = None,
        phase: int | None = None,
        bits: int | None = None,
        firstbit: int | None = None,
    ) -> None:
        self.baudrate = self.baudrate if baudrate is None else baudrate
        self.polarity = self.polarity if polarity is None else polarity
        self.phase = self.phase if phase is None else phase
        self.bits = self.bits if bits is None else bits
        self.firstbit = self.firstbit if firstbit is None else firstbit

    def deinit(self) -> None:
        """There is no hardware to release."""

    def write(self, buffer: Readable) -> None:
        self._exchange(bytes(buffer))

    def read(self, count: int, write: int = 0) -> bytes:
        return self._exchange(bytes([write]) * count)

    def readinto(self, buffer: Writable, write: int = 0) -> None:
        buffer[:] = self.read(len(buffer), write)

    def write_readinto(self, out: Readable, into: Writable) -> None:
        if len(out) != len(into):
            raise ValueError("buffers must be the same length")
        into[:] = self._exchange(bytes(out))

    def _exchange(self, data: bytes) -> bytes:
        if isinstance(self.device, LP3933Model):
            self._check("LP3933", 13_000_000)
            return bytes(map(self.device.transfer, data))
        if self.device is not None:
            self._check("LV5239", 5_000_000)
            self.device.shift(data)
        return b"\xff" * len(data)  # nothing drives MISO

    def _check(self, chip: str, limit: int) -> None:
        _check_rate(chip, self.baudrate, limit)
        if (self.polarity, self.phase, self.bits, self.firstbit) != (0, 0, 8, self.MSB):
            raise DatasheetViolation(f"{chip}: SPI must be in mode 0, with 8 bits, MSB first")


class I2C(_Bus):
    """Like `machine.I2C`, with an LP8545 on it, or nothing. A missing ACK is an OSError."""

    def __init__(self, device: LP8545Model | None = None, *, freq: int = 400_000) -> None:
        self.device = device
        self.freq = freq

    def scan(self) -> list[int]:
        try:
            self.writeto(LP8545Model.ADDRESS, b"")
        except OSError:
            return []
        return [LP8545Model.ADDRESS]

    def writeto(self, address: int, buffer: Readable, stop: bool = True) -> int:
        self._device_at(address).write(bytes(buffer))
        return len(buffer)

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        return self._device_at(address).read(count)

    def readfrom_into(self, address: int, buffer: Writable, stop: bool = True) -> None:
        buffer[:] = self.readfrom(address, len(buffer))

    def writeto_mem(self, address: int, register: int, buffer: Readable) -> None:
        self.writeto(address, bytes([register]) + bytes(buffer))

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        self.writeto(address, bytes([register]), False)
        return self.readfrom(address, count)

    def readfrom_mem_into(self, address: int, register: int, buffer: Writable) -> None:
        buffer[:] = self.readfrom_mem(address, register, len(buffer))

    def _device_at(self, address: int) -> LP8545Model:
        if self.device is None or address != self.device.ADDRESS:
            raise OSError(errno.EIO, f"no acknowledge from address {address:02X}h")
        _check_rate("LP8545", self.freq, 400_000)
        return self.device
