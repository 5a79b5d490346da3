"""One call for each chip: a model, with the pins and the bus that lead to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from lumabus.models import LP3933Model, LP8545Model, LV5239Bus

from .clock import Clock
from .machine import I2C, SPI, Pin

PinT = TypeVar("PinT")
BusT = TypeVar("BusT")
_Timed = TypeVar("_Timed", SPI, I2C)


@dataclass(frozen=True)
class LV5239Wiring(Generic[PinT, BusT]):
    """Drive `sclk` and `sdata`, or `spi`: they lead to the same two inputs."""

    model: LV5239Bus
    spi: BusT
    sclk: PinT
    sdata: PinT
    sden: PinT
    reset: PinT


@dataclass(frozen=True)
class LP3933Wiring(Generic[PinT, BusT]):
    model: LP3933Model
    clock: Clock
    spi: BusT
    ss: PinT
    nrst: PinT


@dataclass(frozen=True)
class LP8545Wiring(Generic[PinT, BusT]):
    model: LP8545Model
    clock: Clock
    i2c: BusT
    en: PinT
    fault: PinT


def wire_lv5239(addresses: Iterable[int] = (0,), **options: bool) -> LV5239Wiring[Pin, SPI]:
    """`options` are those of `LV5239Bus`. The pins carry no times, only their order.

    Unless `three_wire` is given, the chips are strapped for three wires once SDEN rises.
    """
    model = LV5239Bus(addresses, **options)

    def sden(level: int) -> None:
        if level and "three_wire" not in options:
            model.three_wire = True
        model.sden(level)

    pins = map(Pin, (model.sclk, model.sdata, sden, model.reset))
    return LV5239Wiring(model, SPI(model), *pins)


def wire_lp3933(clock: Clock | None = None, **options: Any) -> LP3933Wiring[Pin, SPI]:
    """`options` are those of `LP3933Model`. SS and NRST start high."""
    clock = clock or Clock()
    model = LP3933Model(clock, **options)
    spi = _keeping_time(SPI(model), clock)
    return LP3933Wiring(model, clock, spi, Pin(model.ss, value=1), Pin(model.nrst, value=1))


def wire_lp8545(clock: Clock | None = None, **options: Any) -> LP8545Wiring[Pin, I2C]:
    """`options` are those of `LP8545Model`. EN starts high unless `enabled=False`."""
    clock = clock or Clock()
    model = LP8545Model(clock, **options)
    en = Pin(model.en, value=int(model.mode != "reset"))
    i2c = _keeping_time(I2C(model), clock)
    return LP8545Wiring(model, clock, i2c, en, Pin(source=lambda: model.fault_pin))


def _keeping_time(bus: _Timed, clock: Clock) -> _Timed:
    """Make a driver's waits on this bus move the clock. One that moves by itself needs no help."""
    bus.sleep_ms = getattr(clock, "advance", None)
    return bus
