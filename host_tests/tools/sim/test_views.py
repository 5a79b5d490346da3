"""The terminal view, the pictures and the VCD file all show what the chips decoded."""

import re

import pytest
from PIL import Image
from prompt_toolkit.application import create_app_session
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput
from vcd.reader import TokenKind, tokenize

from lumabus import boardfile
from lumabus.models import LV5239Bus
from lumabus.sim import SimulatedBoard
from lumabus.sim.lights import Group, Lights
from lumabus.sim.picture import Film, save_png
from lumabus.sim.terminal import View, draw

SIGN = boardfile.parse("""
mcu = "rp2040"
lv5239 = [{sclk = 2, sdata = 3, addresses = [9], order = "GRB"}]
zones = {both = "0-3", left = "0-1", right = "2-3"}
lp3933 = {spi = 0, sck = 18, si = 19, so = 16, ss = 17}
lp8545 = {i2c = 0, sda = 8, sclk = 9}
""")
RED, WHITE, DARK = (255, 0, 0), (255, 255, 255), (0, 0, 0)


@pytest.fixture
def board():
    with SimulatedBoard(SIGN) as board:
        yield board


def perform(board, *lines):
    for line in lines:
        assert board.command(line) == "ok", line
    board.settle()


def test_each_pixel_is_shown_once_in_its_smallest_zone(board):
    perform(board, "set right red", "lp3933 wled_ma 25.5", "lp8545 brightness 100")
    board.run(500)
    assert Lights(board).groups() == [
        Group("left", [DARK] * 2),
        Group("right", [RED] * 2),
        Group("(no zone)", [DARK] * 4),
        Group("LP3933", [DARK, DARK, WHITE, DARK]),
        Group("LP8545", [WHITE] * 6),
    ]


def test_the_view_follows_the_chip_and_not_the_firmware(board):
    perform(board, "fill red")
    board.buses[0].chips[9].power_cycle()
    assert Lights(board).groups()[0].lamps == [DARK] * 2


def test_a_hardware_breathe_passes_through_many_levels(board):
    perform(board, "lp3933 breathe 1 red 1000")
    lights, reds = Lights(board), set()
    for _ in range(50):
        board.run(25)
        reds.add(lights.groups()[-2].lamps[0][0])
    assert len(reds) > 8 and min(reds) < 80 and max(reds) > 230


@pytest.mark.parametrize(("lamps", "width", "height"), [(256, 80, 18), (1024, 80, 18), (9, 12, 9)])
def test_the_terminal_shows_every_lamp_within_its_size(lamps, width, height):
    fragments = draw([Group("sign", [RED] * lamps)], width, height)
    lines = "".join(text for _, text in fragments).split("\n")
    assert [style for style, text in fragments if "●" in text] == ["fg:#ff0000"] * lamps
    assert len(lines) <= height and max(map(len, lines)) <= width


def test_a_typed_command_runs_during_a_scripts_wait(board):
    with create_pipe_input() as keys, create_app_session(keys, DummyOutput()):
        keys.send_text("wait never\rset 0 red\r")
        board.on_pass.append(lambda: any(board.duties()) and keys.send_text("\x04"))
        View(board, None, seconds=60).run([60_000])
    assert board.pixel(0) == (0, 255, 0)


def reds(picture):
    colors = picture.convert("RGB").getcolors(2**24)
    return sum(count for count, (red, green, _) in colors if red > 200 and green < 100)


def test_a_png_glows_where_the_lamps_are_lit(board, tmp_path):
    areas = []
    for line in ("off", "set 0 red", "set 0-3 red"):
        perform(board, line)
        save_png(Lights(board), tmp_path / "lights.png")
        with Image.open(tmp_path / "lights.png") as picture:
            areas.append(reds(picture))
    assert areas[0] == 0 and 3.5 < areas[2] / areas[1] < 5


def test_a_gif_keeps_the_boards_time(board, tmp_path):
    film = Film(board, Lights(board))
    board.run(300)
    perform(board, "fill red")
    board.run(600)
    film.save(tmp_path / "lights.gif")
    with Image.open(tmp_path / "lights.gif") as gif:
        assert (gif.n_frames, gif.info["duration"], reds(gif)) == (2, 300, 0)
        gif.seek(1)
        assert gif.info["duration"] == 600 and reds(gif)


def edges(path):
    names, ns = {}, 0
    with path.open("rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                ns = token.time_change * 100
            elif token.kind is TokenKind.CHANGE_SCALAR:
                yield names[token.scalar_change.id_code], int(token.scalar_change.value), ns


def sampled(path, clock, data):
    """The level of `data` at each rise of `clock`."""
    bits, now = "", 0
    for name, level, _ in edges(path):
        now = level if name == data else now
        bits += str(now) * (name == clock and level)
    return bits


@pytest.mark.parametrize("sden", [None, 4])
def test_a_vcd_replays_into_a_fresh_chip_within_its_timing(tmp_path, sden):
    config = SIGN | {"lv5239": [SIGN["lv5239"][0] | {"sden": sden}]}
    with SimulatedBoard(config, vcd=tmp_path / "pins.vcd") as board:
        perform(board, "fill #123456")
    bus = LV5239Bus([9], three_wire=bool(sden))
    for name, level, ns in edges(tmp_path / "pins.vcd"):
        if pin := re.fullmatch("lv5239_0_(.*)", name):
            getattr(bus, pin[1])(level, ns)
    assert bus.duties() == b"\x34\x12\x56" * 8


def test_a_vcd_holds_the_spi_and_i2c_words(tmp_path):
    path = tmp_path / "pins.vcd"
    with SimulatedBoard(SIGN, vcd=path) as board:
        perform(board, "lp3933 wled_ma 12.5", "lp8545 brightness 100")
    assert f"{0x09:07b}1{125:08b}" in sampled(path, "lp3933_sck", "lp3933_si")
    assert f"{0x2C:07b}00{0x00:08b}0{0xFF:08b}0" in sampled(path, "lp8545_sclk", "lp8545_sda")
