"""Fixtures that put an LP3933 or LP8545 driver on its model, on each interpreter and bus."""

import errno

import pytest

from lumabus import fakes
from lumabus.fakes import blinka
from support.bridge import CPython, MicroPython


class Rig:
    """One interpreter, one shape of bus, and a virtual clock that the drivers sleep on."""

    def __init__(self, python, wiring, **shape):
        self.python = python
        self.wiring = wiring
        self.shape = shape
        self.clock = fakes.Clock()

    def lp3933(self, bits=None, nrst=True):
        self.wires = wires = self.wiring.wire_lp3933(self.clock, bits=bits, **self.shape)
        driver = self.python.module("lp3933").LP3933
        return driver(wires.spi, wires.ss, wires.nrst if nrst else None, bits), wires.model

    def lp8545(self, model=None, pins=True, **options):
        model = {"r_iset_kohm": options.get("r_iset_kohm")} | (model or {})
        self.wires = wires = self.wiring.wire_lp8545(self.clock, **model, **self.shape)
        if pins:
            options |= {"en": wires.en, "fault": wires.fault}
        return self.python.module("lp8545").LP8545(wires.i2c, **options), wires.model


@pytest.fixture(scope="module")
def micropython():
    with MicroPython() as python:
        yield python


@pytest.fixture(params=["cpython", "blinka", "micropython"])
def rig(request):
    if request.param == "blinka":  # on a back end that can do less than CircuitPython
        return Rig(CPython(), blinka, back_end="rp2040")
    far = request.param == "micropython"
    return Rig(request.getfixturevalue("micropython") if far else CPython(), fakes)


def after_each_write(model, look):
    """Return a list that gains `look()` after each SPI word or I2C write that the model takes."""
    seen, write = [], model._write

    def watched(*args):
        write(*args)
        seen.append(look())

    model._write = watched
    return seen


def break_bus(model, broken):
    """Make the LP8545 miss each I2C transfer before which `broken()` is true."""
    acknowledge = model._acknowledge

    def flaky():
        if broken():
            raise OSError(errno.EIO, "noise")
        acknowledge()

    model._acknowledge = flaky
