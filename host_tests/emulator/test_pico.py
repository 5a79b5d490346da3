"""The built `pico` image on the official firmware. A timing violation raises out of any run."""

import random

import pytest

from lumabus import boardfile, image
from lumabus.emulator import Pico, attach_board
from lumabus.frames import PROTOCOLS

HANG = b"""
from controller.console.commands import COMMANDS
def hang(board):
    import time
    time.sleep(60)
COMMANDS["hang"] = (hang, "", "")
"""


@pytest.fixture(scope="module")
def rig(uf2):
    config = boardfile.load("pico")
    files = image.files(config)
    pico = Pico(files | {"main.py": HANG + files["main.py"]}, uf2)
    board = attach_board(pico, config)
    pico.run_until(lambda: board.buses[0].bits, 3000)
    assert "lp3933=ok lp8545=ok" in pico.console.command("info")
    return pico, board


def test_a_fill_lands_in_all_768_registers(rig):
    pico, board = rig
    assert pico.console.command("fill #123456") == "ok"
    assert board.buses[0].duties() == b"\x12\x34\x56" * 256
    assert board.buses[0].shortest["tw1H"] < 100  # the edges did carry times


def test_the_other_two_chips(rig):
    pico, board = rig
    for line in ("lp3933 boost_v 4.55", "lp3933 wled_ma 12.5", "lp8545 brightness 100"):
        assert pico.console.command(line) == "ok"
    assert board.lp3933.registers[0x0D] == 0x07
    assert board.lp3933.registers[0x09] == 125 and board.lp3933.awake
    assert (board.lp8545.registers[0], board.lp8545.registers[1]) == (0xFF, 0x05)
    before = [board.lp8545.registers[address] for address in range(0xA0, 0xA8)]
    assert pico.console.command("lp8545 slope_ms 100") == "ok"
    before[1] = before[1] & 0xF8 | 3
    assert [board.lp8545.registers[address] for address in range(0xA0, 0xA8)] == before


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_byte_value_passes_the_console_port(rig, protocol):
    pico, board = rig
    values = bytes(random.Random(protocol).sample([*range(256)] * 3, 768))
    pico.console.write(PROTOCOLS[protocol](values))
    assert pico.console.command("get 0") == "ok #" + values[:3].hex()
    assert board.buses[0].duties() == values


def test_a_cut_frame_does_not_freeze_the_board(rig):
    pico, board = rig
    assert pico.console.command("fill 0,0,200 fade=30") == "ok"
    pico.console.write(PROTOCOLS["TPM2"](bytes(768))[:100])
    pico.run(120)
    assert board.buses[0].duties() == b"\0\0\xc8" * 256
    assert " cut=1 " in pico.console.command("stats")


def test_a_host_that_does_not_read_does_not_stall_it(rig):
    pico, board = rig
    pico.console.reading = False
    pico.console.write(b"info\n" * 20 + b"fill 1,1,1\n")
    pico.run_until(lambda: board.buses[0].duties() == b"\1" * 768, 450)
    pico.console.reading = True
    pico.console.read_until(b"that the host did not read\r\n")
    pico.run(100)
    pico.console.read()


def test_the_watchdog_restarts_a_hung_loop_into_the_boot_scene(rig):
    pico, board = rig
    for line in ("fill 9,8,7", "scene save attract", "scene boot attract", "off"):
        assert pico.console.command(line) == "ok"
    pico.console.write(b"hang\n")
    pico.run_until(lambda: pico.resets, 4100)
    pico.run_until(lambda: board.buses[0].duties() == b"\x09\x08\x07" * 256, 3000)
    assert " reset=watchdog " in pico.console.command("info")


def test_mpremotes_knock_gets_in_and_the_watchdog_leaves_the_repl_alone(rig):
    pico, _ = rig
    pico.run(110)
    resets = pico.resets
    pico.console.write(b"\r\x03\r\x01")
    pico.console.read_until(b"raw REPL; CTRL-B to exit\r\n>", 400)
    pico.console.write(b"\x04")
    pico.console.read_until(b"soft reboot\r\nraw REPL; CTRL-B to exit\r\n>")
    pico.run(9000)
    assert pico.resets == resets and pico.exec("print(6 * 7)") == "42\n"
