"""What the `pico` and `esp32c3` images do alike. A timing violation raises out of any run."""

import random

import pytest

from lumabus.emulator import boot
from lumabus.frames import PROTOCOLS

IMAGES = {"pico": "uf2", "esp32c3": "esp32c3_image"}


@pytest.fixture(scope="module", params=IMAGES)
def board(request):
    return boot(request.param, request.getfixturevalue(IMAGES[request.param]))


def test_a_fill_lands_in_all_768_registers(board):
    board.ask("fill #123456")
    assert board.duties() == b"\x12\x34\x56" * 256
    assert board.chips.buses[0].shortest["tw1H"] <= 100  # the viper framer's edges did carry times


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_byte_value_passes_the_console_port(board, protocol):
    values = bytes(random.Random(protocol).sample([*range(256)] * 3, 768))
    board.port.write(PROTOCOLS[protocol](values))
    assert board.ask("get 0") == "#" + values[:3].hex()
    assert board.duties() == values


def test_a_cut_frame_does_not_freeze_the_board(board):
    board.ask("fill 0,0,200 fade=30")
    board.port.write(PROTOCOLS["TPM2"](bytes(768))[:100])
    board.mcu.run(150)
    assert board.duties() == b"\0\0\xc8" * 256
    assert " cut=1 " in board.ask("stats")


def test_a_host_that_does_not_read_does_not_stall_it(board):
    # A write that waited would cost a Pico 500 ms. The C3's console always pauses once, for 200.
    limit_ms = 450 if board.config["mcu"] == "rp2040" else 1000
    board.port.reading = False
    board.port.write(b"info\n" * 20 + b"fill 1,1,1\n")
    board.mcu.run_until(lambda: board.duties() == b"\1" * 768, limit_ms)
    board.port.reading = True
    board.mcu.run(100)
    board.port.read()
    assert board.ask("get 0") == "#010101"


def test_the_lp8545_takes_settings_and_keeps_the_bits_beside_them(board):
    lp8545 = board.chips.lp8545
    board.ask("lp8545 brightness 100")
    assert lp8545.registers[:2] == b"\xff\x05"
    expected = lp8545.registers[0xA0:0xA8]
    board.ask("lp8545 slope_ms 100")
    expected[1] = expected[1] & 0xF8 | 3
    assert lp8545.registers[0xA0:0xA8] == expected


def test_a_saved_scene_comes_back_after_a_power_cut(board):
    for line in ("fill 9,8,7", "scene save attract", "scene boot attract"):
        board.ask(line)
    board.mcu.power_cycle()
    board.chips.power_cycle()
    assert not any(board.duties())
    assert " reset=power " in board.wait()
    assert board.duties() == b"\x09\x08\x07" * 256
    assert board.chips.lp8545.registers[0] == 0xFF
