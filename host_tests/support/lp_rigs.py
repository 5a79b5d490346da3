"""Fixtures that put an LP3933 or LP8545 driver on its model, on each interpreter and bus."""

import time

import pytest

from lumabus import fakes
from lumabus.fakes import blinka
from support.bridge import CPython, MicroPython


class Rig:
    """One interpreter, one shape of bus, and a virtual clock that the drivers sleep on."""

    def __init__(self, python, wiring):
        self.python = python
        self.wiring = wiring
        self.clock = fakes.Clock()

    def lp3933(self, bits=None, nrst=True):
        self.wires = wires = self.wiring.wire_lp3933(self.clock, bits=bits)
        driver = self.python.module("lp3933").LP3933
        return driver(wires.spi, wires.ss, wires.nrst if nrst else None, bits), wires.model

    def lp8545(self, model=None, pins=True, **options):
        self.wires = wires = self.wiring.wire_lp8545(self.clock, **(model or {}))
        if pins:
            options |= {"en": wires.en, "fault": wires.fault}
        return self.python.module("lp8545").LP8545(wires.i2c, **options), wires.model


@pytest.fixture(scope="module")
def micropython():
    with MicroPython() as python:
        yield python


@pytest.fixture(params=["cpython", "blinka", "micropython"])
def rig(request):
    far = request.param == "micropython"
    python = request.getfixturevalue("micropython") if far else CPython()
    rig = Rig(python, blinka if request.param == "blinka" else fakes)
    python.module("regfield").time = rig.clock
    yield rig
    python.module("regfield").time = time
