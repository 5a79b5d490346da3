"""Fades, effects, gamma and brightness."""

import pytest

from support.console import fields, ok

RED, BLUE, DARK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
EFFECTS = ["blink", "breathe", "chase", "comet", "rainbow", "sparkle"]
STEADY = "period=600000"  # a blink that stays in its lit half


def pixels(board, first, end):
    return [board.pixel(pixel) for pixel in range(first, end)]


@pytest.mark.parametrize("start_ms", [0, 2**29 - 400], ids=["plain", "across the tick wrap"])
def test_each_pixel_has_its_own_fade(make_board, start_ms):
    board = make_board({"start_ms": start_ms})
    ok(board, "set 0 200,100,0", "set 0 0,200,33 fade=1000", "set 1 0,0,200 fade=2000")
    assert ok(board, "get 0") == "#00c821"
    board.run(500)
    assert board.pixel(0) == pytest.approx((100, 150, 16), abs=3)
    assert board.pixel(1) == pytest.approx((0, 0, 50), abs=2)
    board.run(515)
    assert board.pixel(0) == (0, 200, 33) and board.pixel(1)[2] == pytest.approx(101, abs=2)
    assert fields(board, "info")["uptime_s"] in "01" and not board.watchdog.starved


def test_a_fade_starts_from_what_shows_now(board):
    ok(board, "fill 200,0,0 fade=1000")
    board.run(500)
    seen = []
    board.on_pass.append(lambda: seen.append(board.pixel(0)[0]))
    ok(board, "off fade=200")
    board.run(220)
    assert 95 <= seen[0] <= 105 and seen == sorted(seen, reverse=True) and seen[-1] == 0
    assert len(set(seen)) > 15


def test_a_fade_leaves_an_effect_from_its_colour(board):
    ok(board, f"effect blink 0 color=200,0,0 {STEADY}", "set 0 0,0,200 fade=1000")
    board.run(500)
    assert board.pixel(0) == pytest.approx((100, 0, 100), abs=3)


def test_a_plain_set_ends_a_fade(board):
    ok(board, "fill red fade=1000", "set 0 blue")
    board.run(100)
    assert board.pixel(0) == BLUE and 0 < board.pixel(1)[0] < 40


@pytest.mark.parametrize("name", EFFECTS)
def test_an_effect_moves_in_its_colour_on_its_pixels_until_stopped(board, name):
    ok(board, "fill 0,0,9", f"effect {name} 8-19,30-41 color=red period=300")
    seen = set()
    for _ in range(20):
        board.run(17)
        duties = board.duties()
        inside = duties[24:60] + duties[90:126]
        assert duties[:24] + duties[60:90] + duties[126:] == b"\0\0\x09" * 232
        assert not any(inside[1::3] + inside[2::3])
        seen.add(inside)
    assert len(seen) > 1 and max(map(max, seen)) > 200
    ok(board, "stop")
    assert board.duties() == b"\0\0\x09" * 256


def test_the_six_effects_exist(board):
    ok(board, "help effect")
    assert board.notes[-1].split()[1:] == EFFECTS


def test_the_marquee_lights_every_third_lamp_and_steps_forward(board):
    ok(board, "effect chase 0-5 color=red period=900")
    board.run(150)
    for step in (0, 1, 2, 0):
        assert pixels(board, 0, 6) == [RED if n % 3 == step else DARK for n in range(6)]
        board.run(300)


def test_the_comets_tail_is_behind_its_head(board):
    ok(board, "effect comet 0-39 color=red period=4000")
    board.run(2020)
    reds = board.duties()[:120:3]
    assert max(reds) == reds[20] and not any(reds[21:] + reds[:9])
    assert list(reds[:21]) == sorted(reds[:21])


def test_the_rainbow_spans_its_range(board):
    ok(board, f"effect rainbow 0-2 {STEADY}")
    assert pixels(board, 0, 3) == [RED, (0, 255, 0), BLUE]


def test_speed_follows_the_clock_and_not_the_frame_rate(board):
    ok(board, "effect blink 0 color=red period=1000")
    for expected in (DARK, RED, DARK):
        board.clock.advance(600 if expected == DARK else 500)
        board.run(5)
        assert board.pixel(0) == expected


def test_a_timed_effect_gives_back_what_was_there(board):
    ok(board, "fill 0,9,0", f"effect blink 0-1 color=blue {STEADY}")
    ok(board, f"effect blink 1-2 color=red {STEADY} duration=500")
    board.run(480)
    assert pixels(board, 0, 4) == [BLUE, RED, RED, (0, 9, 0)]
    board.run(40)
    assert pixels(board, 0, 4) == [BLUE, BLUE, (0, 9, 0), (0, 9, 0)]


def test_later_commands_take_only_their_own_pixels_from_an_effect(board):
    ok(board, f"effect blink 0-3 color=blue {STEADY}", f"effect blink 0 color=red {STEADY}")
    ok(board, "stop 1", "set 2 0,9,0")
    board.run(20)
    assert pixels(board, 0, 4) == [RED, DARK, (0, 9, 0), BLUE]
    ok(board, "off")
    board.run(20)
    assert not any(board.duties()) and fields(board, "stats")["effects"] == "0"


def test_sixteen_effects_run_and_one_more_must_replace_one(board):
    ok(board, *(f"effect blink {n} color=red {STEADY}" for n in range(16)))
    assert board.command("effect blink 16").startswith("err limit 16 effects")
    ok(board, f"effect blink 3,16 color=blue {STEADY}")
    board.run(20)
    assert pixels(board, 0, 18) == [RED] * 3 + [BLUE] + [RED] * 12 + [BLUE, DARK]


def test_gamma_and_brightness_act_at_the_output(make_board):
    board = make_board(light={"gamma": 2.2, "brightness": 80})
    assert ok(board, "set 0 255,128,1", "get 0") == "#ff8001"
    assert board.pixel(0) == (204, 45, 0)
    ok(board, "gamma 1", "brightness 100")
    assert board.pixel(0) == (255, 128, 1)


def test_off_darkens_all_three_kinds_of_chip(board):
    ok(board, "fill red", "lv5239 0 full_on 2", "lp3933 wled_ma 9", "lp8545 brightness 50")
    board.run(300)
    assert board.buses[0].levels()[1] == 1 and board.lp3933.light()["wled"]
    assert all(board.lp8545.light())
    ok(board, "off")
    board.run(300)
    assert not any(
        [*board.buses[0].levels(), *board.lp3933.light().values(), *board.lp8545.light()]
    )


def test_a_fade_goes_on_even_if_every_pass_is_slow(board):
    ok(board, "fill 200,0,0 fade=1000")
    board.on_pass.append(lambda: board.clock.advance(50))
    board.run(600)
    assert 80 < board.pixel(0)[0] < 130
