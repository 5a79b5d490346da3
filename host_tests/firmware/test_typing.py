"""What people type works, or the error names the cause."""

import pytest
from PIL import ImageColor

from lumabus.frames import PROTOCOLS
from support.console import ok, talk


@pytest.mark.parametrize(
    "line",
    [
        "set 0 - 7 1,2,3",
        "set 0- 7 rgb(1,2,3)",
        "set 7-0 RGB( 1, 2, 3 )",
        "set 0-3 , 4 - 7 (1, 2, 3)",
        "set 0-7 0x010203",
        "set 0-7 #010203 # attract",
        "set 0-7 #010203 #attract mode",
        "set 0-7 #010203 # f\xfcr die Walzen",
        "set 0-7 #010203 #",
        "set layer=0 0-7 #010203",
        "set 0-7 rgb(0.4%, 0.8%, 1.2%)",
    ],
)
def test_ways_to_say_one_thing(board, line):
    ok(board, line)
    assert board.duties() == b"\1\2\3" * 8 + bytes(744)


@pytest.mark.parametrize("time", ["2000", "2000ms", "2s", "2.0S", " 2 s", "2000 ms"])
def test_times(board, time):
    ok(
        board,
        f"fill 200,0,0 fade={time}",
        f"effect blink 1 colour=red period={time} duration={time}",
    )
    board.run(1100)
    assert board.pixel(0)[0] == pytest.approx(110, abs=3) and board.pixel(1) == (0, 0, 0)


@pytest.mark.parametrize(
    ("line", "question", "answer"),
    [
        ("brightness 50%", "brightness", "50"),
        ("brightness 12.5 %", "brightness", "12.5"),
        ("timeout 86400s", "timeout", "86400000"),
        ("lv5239 0 - 1 red_percent 54%", "lv5239 1 red_percent", "54"),
        ("lv5239 0 red_ma 14mA", "lv5239 0 red_percent", "43"),
        ("lv5239 0 pwm_period_ms 2ms", "lv5239 0 pwm_period_ms", "2"),
        ("lv5239 0 channel 1 50%", "get ch1", "128"),
        ("balance topper 100%, 85%, 70%", "balance 63-64", "100,85,70 100,100,100"),
    ],
)
def test_units(board, line, question, answer):
    assert ok(board, line, question) == answer


@pytest.mark.parametrize(
    ("line", "mention"),
    [
        ("fill red fade=2m", "fade '2m' is not a number"),
        ("fill red fade=3601s", "outside 0-3600000"),
        ("fill red fade=0.0001s", "whole ms"),
        ("fill 256", "level 256 is outside 0-255"),
        ("fill 101%", "outside 0-100"),
        ("fill rgb(1,2)", "r,g,b"),
        ("fill red #00ff00", "usage"),
        ("fill #attract", "#rrggbb"),
        ("brightness fade=9", "PERCENT"),
        ("balance 0 50,50", "R,G,B"),
        ("balance ch0 1,2,3", "not lamps"),
    ],
)
def test_refusals(board, line, mention):
    reply = board.command(line)
    assert reply.startswith("err") and mention in reply and not any(board.duties())


def test_every_css_name_has_its_value_but_the_released_green(board):
    for name in ImageColor.colormap:
        ok(board, f"set 0 {name}")
        assert board.pixel(0) == ((0, 255, 0) if name == "green" else ImageColor.getrgb(name)), name


@pytest.mark.parametrize(("gamma", "duty"), [(1, 64), (1.5, 64), (2, 64), (2.2, 56), (3, 32)])
def test_a_breathe_half_way_is_not_darkened_twice(board, gamma, duty):
    ok(board, f"gamma {gamma}", "effect breathe 0 period=8000")
    board.run(2005)
    assert board.pixel(0)[0] == pytest.approx(duty, abs=1)


def test_a_raw_write_reaches_every_register_and_stays(make_board):
    board = make_board(bus={"order": "GRB"})
    values = bytes([0x42, 7, 3, 0x81, 0, 2, *range(100, 124)])
    ok(board, "lv5239 2 write 0 " + values.hex(" "))
    board.run(1500)
    registers = board.buses[0].chips[2].registers
    full_on = {6, 27, 11}  # their duty no longer counts
    assert all(registers[at] == values[at] for at in range(30) if at not in full_on)
    ok(board, "lv5239 2 write 0x1d 5 01")
    assert (registers[0x1D], registers[0]) == (5, 1)


@pytest.mark.parametrize("words", ["0 a0", "0 08", "1 8", "1e 0", "6 100", "6 x", "6", "1d 1 ff"])
def test_a_raw_write_that_the_chip_cannot_take_changes_nothing(board, words):
    assert board.command(f"lv5239 0 write {words}").startswith(("err range", "err syntax"))
    board.run(20)
    assert not any(board.buses[0].chips[0].registers)


def test_a_raw_write_cannot_get_past_the_limiter(make_board):
    board = make_board(light={"supply_ma": 100})
    ok(board, "lv5239 0 write 0 7 7 7 ff ff ff")
    load = board.buses[0].chips[0].load(rt_kohm=30, v_out=1, outsct="low", open_drain_ma=20)
    assert 80 < load.supply_ma <= 100


@pytest.mark.parametrize(
    ("meanwhile", "backlight"),
    [
        ("get 0", 1),
        ("off", 0),
        ("lp8545 off", 0),
        ("lp8545 brightness", 1),
        ("lp8545 brightness 20", 0.2),
        ("lp8545 brightness 0", 0),
        ("lp8545 register 0 33", 0.2),
        ("lp8545 faults clear", 1),
        ("lp8545 slope_ms 50", 1),
        ("lp8545 register a1 b1", 1),
        ("lp3933 boost_v 4.55", 1),
    ],
)
def test_frames_bring_back_what_a_timeout_turned_off(board, meanwhile, backlight):
    ok(board, "lp8545 brightness 100", "lp3933 wled_ma 5", "fill red layer=2", "timeout 300")
    board.run(900)
    assert not any([*board.lp8545.light(), *board.lp3933.light().values(), *board.duties()])
    ok(board, meanwhile)
    for _ in range(5):
        talk(board, PROTOCOLS["TPM2"](b"abc"), 100)
    assert board.lp8545.light() == pytest.approx([backlight] * 6, abs=0.01)
    assert board.lp3933.light()["wled"] == (0 if meanwhile == "off" else 5)
    assert board.duties()[:3] == b"abc"
