"""The same fakes behind CircuitPython's interfaces. Needs the `blinka` extra.

Pins are Blinka's own `digitalio.DigitalInOut`. The buses are shaped like `busio`'s, locks included,
so that `adafruit_bus_device` takes them. With `back_end="rp2040"` or `"generic_micropython"`, their
transfers go through that back end of Blinka's, which can do less than CircuitPython.
"""

import os
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

from . import machine, wiring
from .back_ends import route_through
from .clock import Clock
from .machine import Readable, Writable
from .wiring import LP3933Wiring, LP8545Wiring, LV5239Wiring

# Blinka reads this once, as it is imported. Without it, it refuses a host that has no GPIO.
os.environ.setdefault("BLINKA_OS_AGNOSTIC", "1")
digitalio: Any = import_module("digitalio")


def digital_in_out(pin: machine.Pin) -> Any:
    """A real `digitalio.DigitalInOut` on a fake pin. It starts as an input, as on a board."""
    # Its constructor would claim one of the host's own pins.
    wrapper = digitalio.DigitalInOut.__new__(digitalio.DigitalInOut)
    wrapper._pin = pin
    wrapper.switch_to_input()
    return wrapper


class _Lockable:
    locked = False
    bus: machine.SPI | machine.I2C

    @property
    def sleep_ms(self) -> Callable[[float], object] | None:
        return self.bus.sleep_ms

    def try_lock(self) -> bool:
        was_free, self.locked = not self.locked, True
        return was_free

    def unlock(self) -> None:
        self.locked = False

    def deinit(self) -> None:
        self.unlock()

    def _need_lock(self) -> None:
        if not self.locked:
            raise RuntimeError("Function requires lock")


class SPI(_Lockable):
    """Like `busio.SPI`, around a `lumabus.fakes.SPI`."""

    bus: machine.SPI

    def __init__(self, bus: machine.SPI) -> None:
        self.bus = bus

    @property
    def frequency(self) -> int:
        return self.bus.baudrate

    def configure(
        self, *, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8
    ) -> None:
        self._need_lock()
        self.bus.init(baudrate, polarity=polarity, phase=phase, bits=bits)

    def write(self, buffer: Readable, *, start: int = 0, end: int | None = None) -> None:
        self._need_lock()
        self.bus.write(buffer[start:end])

    def readinto(
        self, buffer: Writable, *, start: int = 0, end: int | None = None, write_value: int = 0
    ) -> None:
        self._need_lock()
        self.bus.readinto(memoryview(buffer)[start:end], write_value)

    def write_readinto(
        self,
        out_buffer: Readable,
        in_buffer: Writable,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self._need_lock()
        into = memoryview(in_buffer)[in_start:in_end]
        self.bus.write_readinto(out_buffer[out_start:out_end], into)


class I2C(_Lockable):
    """Like `busio.I2C`, around a `lumabus.fakes.I2C`."""

    bus: machine.I2C

    def __init__(self, bus: machine.I2C) -> None:
        self.bus = bus

    def scan(self) -> list[int]:
        self._need_lock()
        return self.bus.scan()

    def writeto(
        self, address: int, buffer: Readable, *, start: int = 0, end: int | None = None
    ) -> None:
        self._need_lock()
        self.bus.writeto(address, buffer[start:end])

    def readfrom_into(
        self, address: int, buffer: Writable, *, start: int = 0, end: int | None = None
    ) -> None:
        self._need_lock()
        self.bus.readfrom_into(address, memoryview(buffer)[start:end])

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: Readable,
        in_buffer: Writable,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self.writeto(address, out_buffer, start=out_start, end=out_end)
        self.readfrom_into(address, in_buffer, start=in_start, end=in_end)


def wire_lv5239(
    addresses: Iterable[int] = (0,), *, back_end: str | None = None, **options: bool
) -> LV5239Wiring[Any, SPI]:
    wires = wiring.wire_lv5239(addresses, **options)
    pins = map(digital_in_out, (wires.sclk, wires.sdata, wires.sden, wires.reset))
    return LV5239Wiring(wires.model, route_through(back_end, SPI(wires.spi)), *pins)


def wire_lp3933(
    clock: Clock | None = None, *, back_end: str | None = None, **options: Any
) -> LP3933Wiring[Any, SPI]:
    wires = wiring.wire_lp3933(clock, **options)
    pins = map(digital_in_out, (wires.ss, wires.nrst))
    return LP3933Wiring(wires.model, wires.clock, route_through(back_end, SPI(wires.spi)), *pins)


def wire_lp8545(
    clock: Clock | None = None, *, back_end: str | None = None, **options: Any
) -> LP8545Wiring[Any, I2C]:
    wires = wiring.wire_lp8545(clock, **options)
    pins = map(digital_in_out, (wires.en, wires.fault))
    return LP8545Wiring(wires.model, wires.clock, route_through(back_end, I2C(wires.i2c)), *pins)
