"""Playing cues and stored shows."""

import random

import pytest

from controller.light import library, players
from lumabus.frames import PROTOCOLS
from support.console import ok
from support.playing import BLUE, DARK, GREEN, RED, SMALL, counting, cues, history
from support.stored_files import show, store


@pytest.fixture
def board(make_board):
    return make_board(**SMALL)


def test_a_cue_plays_on_layer_1_and_clears_it_at_its_end(board):
    cues(board, win="set 0 red;wait 100;set 0 green;wait 50")
    ok(board, "fill blue")
    seen = history(board)
    assert ok(board, "play win", "playing") == "1=win"
    board.run(300)
    assert [color for _, color in seen] == [BLUE, RED, GREEN, BLUE]
    assert [ms for ms, _ in seen] == pytest.approx([0, 0, 100, 150], abs=2.5)
    assert board.events == ["done win"] and ok(board, "playing") == "none"


def test_layer_0_keeps_what_a_cue_leaves(board):
    cues(board, look="fill red")
    ok(board, "play look layer=0")
    board.run(50)
    assert board.pixel(0) == RED and board.events == ["done look"]


def test_lines_with_no_wait_between_them_are_one_picture(board):
    cues(board, a="fill red;fill green;wait 50", b="fill blue;wait 50", both="play a;play b")
    seen = history(board)
    ok(board, "play both")
    board.run(200)
    assert [color for _, color in seen] == [DARK, GREEN, BLUE, DARK]


def test_a_playlist_loops_through_cues_and_shows(board):
    counting(board, 2, 30)
    cues(board, red="fill red;wait 40", playlist="play red loop=2;play count")
    seen = history(board)
    ok(board, "play playlist loop=2 layer=2")
    board.run(400)
    assert [color for _, color in seen[1:]] == [RED, (1, 1, 1), (2, 2, 2)] * 2 + [DARK]
    assert [ms for ms, _ in seen[1:]] == pytest.approx([0, 80, 110, 140, 220, 250, 280], abs=3)
    assert board.events == ["done red", "done count"] * 2 + ["done playlist"]


def test_no_drift_after_10000_steps_on_a_slow_board(make_board):
    board = make_board({"start_ms": 2**29 - 30_000}, **SMALL)
    cues(board, tick="set 0 red;wait 13;set 0 blue;wait 11", outer="play tick loop=2500")
    board.on_pass.append(lambda: board.clock.advance(2.3))
    ok(board, "play outer")
    start = board.clock()
    assert board.run_until(lambda: board.links[0].lines[-1] == "! done outer", 70_000)
    assert (board.clock() - start) / 1e6 == pytest.approx(60_000, abs=25)


def test_a_cue_waits_for_a_play_on_another_layer_and_takes_it_along(board):
    cues(board, top="fill red;wait 100", main="play top layer=3;fill green;wait 100")
    ok(board, "play main loop=forever")
    board.run(50)
    assert ok(board, "playing") == "1=main 3=top" and board.pixel(0) == RED
    board.run(100)
    assert ok(board, "playing") == "1=main" and board.pixel(0) == GREEN
    board.run(100)
    assert ok(board, "clear 1", "playing") == "none" and board.pixel(0) == DARK


def test_clearing_with_a_fade_fades_what_the_cue_plays_elsewhere(board):
    cues(board, top="lv5239 0 channel 0 200;wait 9000", main="play top layer=3")
    ok(board, "play main")
    board.run(50)
    ok(board, "clear 1 fade=1s")
    board.run(500)
    assert board.pixel(0)[0] == pytest.approx(100, abs=3) and ok(board, "get 0") == "#000000"


def test_a_loop_goes_on_when_what_it_held_is_cleared(board):
    cues(board, held="fill red", main="play held layer=2 loop=forever")
    ok(board, "play main loop=forever")
    board.run(50)
    ok(board, "clear 2")
    board.run(50)
    assert ok(board, "playing") == "1=main 2=held"


def test_a_new_play_replaces_the_one_on_its_layer_and_off_ends_all(board):
    cues(board, a="set 0 red;wait 50;set 0 green;wait 50", b="set 1 blue;wait 500")
    ok(board, "play a loop=forever", "play a layer=2")
    board.run(10)
    assert ok(board, "clear 2", "play b", "playing") == "1=b"
    board.run(100)
    assert (board.pixel(0), board.pixel(1)) == (DARK, BLUE)
    assert ok(board, "off", "playing") == "none"
    board.run(600)
    assert not any(board.duties()) and not board.events


def test_a_cues_own_off_or_clear_does_not_end_it(board):
    cues(board, a="off;clear 1;fill red;wait 100")
    ok(board, "play a")
    board.run(50)
    assert board.pixel(0) == RED


def test_a_refused_play_leaves_the_old_one(board):
    cues(board, a="fill red;wait 500")
    ok(board, "play a")
    for line in ("play gone", "play a loop=0", "play a layer=9", "play ../a", "play a loop=x"):
        assert board.command(line).startswith("err")
    board.run(20)
    assert ok(board, "playing") == "1=a" and board.pixel(0) == RED


def test_a_line_that_fails_sends_one_event_however_often_it_loops(board):
    cues(board, a="# comment;set 99 red;repl;fill blue;wait 10")
    ok(board, "play a loop=forever")
    board.run(300)
    first, second = board.events
    assert first == "cue a line 2: pixel 99 is outside 0-7" and second.startswith("cue a line 3")
    assert board.pixel(0) == BLUE


def test_a_cue_that_plays_itself_or_nests_too_deep_is_refused_there(board):
    cues(board, me="play me;wait 10", **{f"c{n}": f"play c{n + 1};wait 1" for n in range(6)})
    ok(board, "play me loop=forever", "play c0 layer=2")
    board.run(300)
    assert "cue me line 1: me would play itself" in board.events
    assert "cue c3 line 1: cues nest at most 4 deep" in board.events


def test_a_cue_that_never_waits_runs_once_and_rests(board):
    cues(board, tilt="fill red;wait 0")
    ok(board, "play tilt layer=3 loop=forever")
    board.run(5000)
    assert not board.controller.step() and not board.watchdog.starved
    assert ok(board, "playing") == "3=tilt" and board.pixel(0) == RED


def test_a_cue_that_never_waits_still_runs_a_counted_loop(board):
    cues(board, once="stop", thrice="play once")
    ok(board, "play thrice loop=3")
    board.run(20)
    assert board.events == ["done once"] * 3 + ["done thrice"]


def test_a_long_run_of_lines_holds_up_neither_the_console_nor_frames(board):
    cues(board, long=";".join(["set 7 red"] * 5000))
    ok(board, "play long")
    start = board.clock()
    ok(board, "get 0")
    assert board.clock() - start < 2e6
    board.run(50)  # the longest that a half-made picture is held back
    for frame in (b"abc", b"def"):
        board.send(PROTOCOLS["TPM2"](frame))
        assert board.run_until(lambda frame=frame: board.duties()[:3] == frame, 1)
    assert ok(board, "playing") == "1=long"


@pytest.mark.parametrize(
    "traffic", [PROTOCOLS["TPM2"](bytes(GREEN) * 8), b"set 7 blue\n", b"shown 0\n"]
)
def test_frames_and_commands_never_show_a_half_made_picture(board, traffic):
    cues(board, a="fill white;set 1 red;set 0 red;wait 9", b="fill blue;wait 9", p="play a;play b")
    ok(board, "fill green", "play p layer=3 loop=forever")
    board.run(5)
    seen, rng = history(board), random.Random(1)
    for _ in range(300):
        board.send(traffic * 3)
        board.run(rng.uniform(0.5, 3))
    assert {color for _, color in seen} == {RED, BLUE}


def test_shown_follows_a_command_that_came_among_a_cues_lines(board):
    cues(board, a="fill white;" + "set 1 red;" * 20 + "set 0 red;wait 500")
    ok(board, "play a")
    assert ok(board, "set 7 blue layer=2", "shown 0,7") == "#ff0000 #0000ff"


@pytest.mark.parametrize("pass_ms", [0, 30])
def test_replacing_a_play_does_not_show_what_lies_beneath(board, pass_ms):
    cues(board, tilt="fill red", door="fill blue")
    board.on_pass.append(lambda: board.clock.advance(pass_ms))  # the first may be drawn overdue
    ok(board, "fill green", "play tilt layer=3 loop=forever")
    board.run(200)
    board.on_pass.clear()
    seen = history(board)
    ok(board, "play door layer=3 loop=forever")
    board.run(20)
    assert [color for _, color in seen] == [RED, BLUE]


def test_a_cue_can_drive_the_slow_chips(make_board):
    board = make_board()
    cues(board, lcd="lp8545 brightness 100;lp3933 wled_ma 5;help")
    ok(board, "play lcd")
    board.run(500)
    assert board.lp8545.light() == [1] * 6 and board.lp3933.light()["wled"] == 5
    assert board.events == ["done lcd"]


def test_a_show_keeps_its_rate_and_covers_effects(board):
    counting(board)
    ok(board, "effect rainbow all layer=1", "play count loop=2")
    board.run(5)
    seen = history(board)
    board.run(1990)
    assert [color[0] for _, color in seen] == [*range(1, 51)] * 2
    assert seen[-1][0] == pytest.approx(1975, abs=2.5)


def test_the_time_that_play_itself_takes_costs_no_frames(board, monkeypatch):
    def slowly(*arguments):
        board.clock.advance(130)
        return library.open_file(*arguments)

    monkeypatch.setattr(players, "open_file", slowly)
    counting(board)
    seen = history(board)
    ok(board, "play count")
    board.run(100)
    assert [color[0] for _, color in seen[:5]] == [0, 1, 2, 3, 4]


def test_a_late_show_skips_frames_and_does_not_drift(board):
    counting(board, 200, 10)
    ok(board, "play count layer=0")
    start = board.clock()
    board.on_pass.append(lambda: board.clock.advance(35))
    seen = history(board)
    board.run_until(lambda: board.events, 3000)
    assert len(seen) < 70 and board.pixel(0)[0] == 200
    assert (board.clock() - start) / 1e6 == pytest.approx(2050, abs=110)


def test_a_show_that_is_damaged_further_on_ends_with_one_event(board):
    data = bytearray(show([random.Random(seed).randbytes(24) for seed in range(100)], 20))
    data[len(data) // 2] ^= 1
    store(board.storage, "count.show", data)
    ok(board, "play count loop=forever")
    board.run(3000)
    (event,) = board.events
    assert event.startswith("show count: ") and "damaged" in event and board.pixel(0) == DARK
