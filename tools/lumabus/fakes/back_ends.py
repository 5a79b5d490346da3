"""Puts Blinka's own code for MicroPython between a `busio` fake and the `machine` fake under it."""

import sys
from importlib import import_module
from types import SimpleNamespace
from typing import Any, TypeVar

from . import machine

BACK_ENDS = ("rp2040", "generic_micropython")
_TRANSFERS = {
    "SPI": ("write", "readinto", "write_readinto"),
    "I2C": ("writeto", "readfrom_into", "writeto_then_readfrom"),
}
_Fake = TypeVar("_Fake")


def route_through(back_end: str | None, fake: _Fake) -> _Fake:
    """Hand the transfers of a `blinka.SPI` or `blinka.I2C` to the real `busio` on that back end."""
    if back_end is None:
        return fake
    if back_end not in BACK_ENDS:
        raise ValueError(f"no back end is called {back_end!r}; try {', '.join(BACK_ENDS)}")
    kind = type(fake).__name__
    port = _around(_import(back_end, kind), kind, vars(fake)["bus"])
    real = _around(import_module("busio"), kind, port)
    for name in _TRANSFERS[kind]:
        setattr(fake, name, getattr(real, name))
    return fake


def _around(module: Any, kind: str, inner: object) -> Any:
    """An instance of a module's SPI or I2C, without the constructor's search for real pins."""
    outer = object.__new__(getattr(module, kind))
    setattr(outer, f"_{kind.lower()}", inner)
    return outer


def _import(back_end: str, kind: str) -> Any:
    from unittest import mock  # slow to import, and seldom needed

    board = {"machine": machine, "microcontroller.pin": SimpleNamespace(spiPorts=(), i2cPorts=())}
    with mock.patch.dict(sys.modules, board):
        return import_module(f"adafruit_blinka.microcontroller.{back_end}.{kind.lower()}")
