"""Dither at the pins of `pico_fast`, and the output's loops against their faster twins."""

import pytest

from lumabus import boardfile, image
from lumabus.emulator import Pico, boot
from lumabus.frames import PROTOCOLS
from support import twins
from support.dither import GREYS, check_dark_greys, flashes, means


def without_starters(board):
    files = image.files(board)
    return {path: files[path] for path in files if path.startswith("controller/")}


def test_the_darkest_greys_are_told_apart_at_the_pins(uf2):
    config = boardfile.load("pico_fast") | {"lp3933": None, "lp8545": None}
    config["light"] |= {"gamma": 2.2, "dither": True}
    board = boot(config, uf2)
    board.port.write(PROTOCOLS["TPM2"](bytes(grey for grey in GREYS for _ in "RGB") * 8))
    board.mcu.run(10)
    board.mcu.timing = "exact"
    samples = []
    for _ in range(480):
        board.mcu.run(0.1)
        samples.append((board.mcu.ns / 1e6, board.duties()[-96::3]))
    check_dark_greys(means(samples))
    first, second, *_ = flashes(samples, GREYS.index(9))  # an eighth of a step: the slowest pattern
    assert second - first <= 20


@pytest.mark.parametrize("official", ["uf2", "oldest_uf2"])
def test_the_assembly_loops_agree_with_viper(request, official):
    pico = Pico(without_starters("pico"), request.getfixturevalue(official), timing="quick")
    assert pico.exec(twins.BULK.format(twin="bulk_thumb", portable="bulk")) == "same\n"
    assert pico.exec(twins.FINE.format(twin="fine_thumb", portable="fine")) == "same\n"


@pytest.mark.circuitpython
def test_the_ulab_loops_agree_with_plain_python(circuitpython_uf2):
    pico = Pico(without_starters("pico_circuitpython"), circuitpython_uf2, timing="quick")
    assert pico.exec(twins.BULK.format(twin="bulk_circuitpython", portable="bulk")) == "same\n"
