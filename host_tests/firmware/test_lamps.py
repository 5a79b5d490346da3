"""Single-colour lamps, and switches."""

import pytest

from support.console import fields, ok

LAMPS = {"spin": "0", "bet": "1", "keys": "1-6", "tower": "26-24"}
STEADY = "period=600000"


@pytest.fixture(params=["RGB", "BRG"])
def board(make_board, request):
    return make_board(lamps=LAMPS, bus={"order": request.param})


def outputs(board, first, end):
    board.run(20)
    return list(board.duties()[first:end])


@pytest.mark.parametrize(
    ("level", "duty"),
    [("on", 255), ("off", 0), ("77", 77), ("50%", 128), ("0,90,9", 90), ("navy", 128)],
)
def test_levels(board, level, duty):
    ok(board, "set ch0-2 7", f"set bet {level}")
    assert outputs(board, 0, 4) == [7, duty, 7, 0]
    assert ok(board, "get bet") == ok(board, "shown ch1") == str(duty)


def test_a_level_on_a_pixel_is_that_grey(board):
    assert ok(board, "set 9 40%", "get 9,ch27") == "#666666 102"


def test_neighbours_on_one_pixel_keep_their_own_effects_and_fades(board):
    ok(board, f"effect blink spin color=90 {STEADY}", "set bet 200 fade=1000")
    ok(board, "effect blink ch2 period=800", "lv5239 0 channel 3 33")
    board.run(480)
    assert outputs(board, 0, 4) == pytest.approx([90, 100, 0, 33], abs=3)
    ok(board, "lv5239 0 channel 2 5")
    board.run(500)
    assert outputs(board, 0, 4) == [90, 200, 5, 33]


def test_a_lamp_takes_only_its_own_output_from_a_pixels_effect(board):
    ok(board, f"effect blink 0 {STEADY}", "set bet 9")
    assert outputs(board, 0, 3) == [255, 9, 255]


def test_each_lamp_is_one_position_and_a_range_may_run_downwards(board):
    ok(board, "effect chase keys period=900", "effect chase tower period=900")
    ok(board, "effect chase 22-20 color=white period=900")
    board.run(130)
    for step in range(3):
        lit = [255 * (position % 3 == step) for position in range(6)]
        assert outputs(board, 1, 7) == lit and outputs(board, 24, 27) == lit[2::-1]
        assert outputs(board, 60, 69)[::3] == lit[2::-1]
        board.run(240)


@pytest.mark.parametrize("name", ["blink", "breathe", "chase", "comet", "rainbow", "sparkle"])
def test_an_effect_on_lamps_is_the_brightest_part_of_that_effect_on_pixels(board, name):
    board.send(f"effect {name} ch0-11 {STEADY}\neffect {name} 8-19 {STEADY}\n".encode())
    board.run(5)
    board.watchdog.start(0)
    board.clock.advance(140_000)
    lamps = outputs(board, 0, 12)
    assert lamps == [max(board.pixel(pixel)) for pixel in range(8, 20)] and any(lamps)


def test_a_scene_keeps_lamps_and_directions(board):
    ok(board, f"effect chase tower,7-5 {STEADY}", "set ch25 9", "set spin on", "scene save a")
    before = outputs(board, 0, 30)
    ok(board, "fill white", "scene load a")
    assert outputs(board, 0, 30) == before and before[24:27] == [0, 9, 255]
    ok(board, "off", "set keys 50", "scene load a layer=1")
    assert outputs(board, 0, 3) == [255, 50, 50]


def test_the_limiter_counts_lamps(make_board):
    board = make_board(lamps=LAMPS, light={"supply_ma": 20})
    ok(board, "set keys on")
    assert 120 < board.lamp("bet") <= 255 * 20 / (6 * 6.5)


def test_names(make_board):
    board = make_board(lamps=LAMPS, zones={"ch1": "9"})
    assert fields(board, "lamps") == LAMPS
    ok(board, "set ch1 white", "set ch3-ch4 on")
    assert outputs(board, 0, 6) == [0, 0, 0, 255, 255, 0] and board.pixel(9) == (255,) * 3
    assert board.command("set ch768 on") == "err range output 768 is outside 0-767"
    assert "spin" in board.command("set spinn on")


def switch(on=None, off=None, pin=6, invert=False):
    return {"pin": pin, "on": on, "off": off, "invert": invert, "debounce_ms": 20}


@pytest.mark.parametrize("invert", [False, True])
def test_a_switch_runs_its_lines_and_sends_events(make_board, invert):
    board = make_board(inputs={"door": switch("fill red", "fill blue", invert=invert)})
    board.run(5)
    assert board.pixel(0) == (0, 0, 255) and ok(board, "inputs") == "door=off"
    board.switch("door", True)
    assert board.runtime.circuit.pins[6].value() == invert
    board.run(19)
    assert board.pixel(0) == (0, 0, 255)
    board.run(5)
    assert board.pixel(0) == (255, 0, 0) and ok(board, "inputs") == "door=on"
    assert board.events == ["input door off", "input door on"]


def test_a_bouncing_switch_counts_once(make_board):
    board = make_board(inputs={"key": switch()})
    for step in range(41):
        board.switch("key", step % 2 == 0)
        board.run(7)
    board.run(100)
    assert board.events == ["input key off", "input key on"]


def test_the_state_at_power_on_counts_and_follows_the_start_line(make_board):
    inputs = {"a": switch("set 0 red layer=3", "clear 3"), "b": switch(None, "clear 3", pin=7)}
    board = make_board(inputs=inputs, start="fill green layer=3")
    board.switch("a", True)
    board.reboot()
    board.run(5)
    assert board.duties()[:6] == b"\xff\0\0\0\0\0"


def test_an_open_door_outlasts_the_hosts_timeout(make_board):
    board = make_board(inputs={"door": switch("set 0 red layer=3", "clear 3")})
    board.switch("door", True)
    ok(board, "fill blue", "timeout 200")
    board.run(400)
    assert board.duties()[:6] == b"\xff\0\0\0\0\0"


def test_lines_that_fail_are_events(make_board):
    board = make_board(inputs={"door": switch(off="play gone")}, start="set 300 red")
    board.run(50)
    start, _, failed = board.events
    assert start == "start failed: pixel 300 is outside 0-255"
    assert failed.startswith("input door off failed: ") and "gone" in failed
