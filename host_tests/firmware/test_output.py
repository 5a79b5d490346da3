"""The duties of a board without dither or balance, which must never change."""

import random
import runpy
import sys
import types
import zlib

import pytest

from lumabus.frames import PROTOCOLS
from support.console import ok, talk
from support.loads import HOT

# The CRC-32 of the duties that version 0.1.0 gave for each board.
RELEASED = [
    ({}, {}, 0x28D42222),
    ({"order": "GRB"}, {"gamma": 2.2, "brightness": 37.5}, 0xB6A7D67F),
    (HOT | {"order": "BRG"}, {"supply_ma": 0, "ambient_c": 85}, 0x019357E8),
    (HOT, {"gamma": 1.7, "supply_ma": 1500}, 0xB3D10C47),
    ({"outsct": "mid", "open_drain_ma": 30}, {"supply_ma": 2000}, 0xCF4AA37D),
]


@pytest.mark.parametrize(("bus", "light", "crc"), RELEASED)
def test_a_seeded_picture_keeps_its_duties(make_board, bus, light, crc):
    board = make_board(bus=bus, light=light)
    ok(board, "lv5239 3 full_on 0x10203", "lv5239 5 blue_percent 100")
    talk(board, PROTOCOLS["TPM2"](random.Random(1).randbytes(768)), 0)
    assert zlib.crc32(board.duties()) == crc


@pytest.mark.usefixtures("board")
@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_circuitpython_without_ulab_takes_the_portable_loops(monkeypatch):
    disguise = types.SimpleNamespace(**vars(sys.implementation) | {"name": "circuitpython"})
    monkeypatch.setattr(sys, "implementation", disguise)
    monkeypatch.setitem(sys.modules, "ulab", None)
    assert runpy.run_module("controller.output.bus")["bulk"].__name__ == "controller.kernels.bulk"
