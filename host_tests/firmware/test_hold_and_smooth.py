"""How long frames hide what is on layer 0, and how they glide."""

import pytest

from lumabus.frames import PROTOCOLS
from support.console import ok, talk
from support.playing import DARK, GREEN, RED, SMALL, counting, cues, history
from support.stored_files import show, store


@pytest.mark.parametrize("name", ["look", "count"])
def test_frames_hide_what_plays_on_layer_0_and_it_keeps_its_time(make_board, name):
    board = make_board(stream={"hold_ms": 500}, **SMALL)
    counting(board, 100)
    cues(board, look="effect blink all period=9s;wait 1s;fill red fade=50;wait 1s")
    ok(board, f"play {name} layer=0 loop=2")
    start = board.clock()
    talk(board, PROTOCOLS["TPM2"](b"\7" * 21), 0)
    seen = history(board)
    while board.clock() - start < 2.2e9:
        talk(board, PROTOCOLS["TPM2"](b"\7" * 21), 400)
    assert seen == [(0, (7, 7, 7))] and board.pixel(7) != DARK  # which the frames do not reach
    board.run_until(lambda: board.events, 3000)
    assert (board.clock() - start) / 1e6 == pytest.approx(4000, abs=5)
    assert board.pixel(0) == {"look": RED, "count": (100, 100, 100)}[name]


def test_only_a_new_play_on_layer_0_ends_a_hold_that_is_for_ever(make_board):
    board = make_board(stream={"hold_ms": 0}, **SMALL)
    cues(board, attract="effect blink all color=red period=600s;wait 300", look="set 0 green")
    ok(board, "play attract layer=0 loop=forever")
    talk(board, PROTOCOLS["TPM2"](b"\7" * 24), 0)
    ok(board, "play look loop=forever")
    board.run(3000)
    assert [board.pixel(n) for n in range(2)] == [GREEN, (7, 7, 7)]
    ok(board, "clear 1", "play look layer=0")
    board.run(50)
    assert [board.pixel(n) for n in range(2)] == [GREEN, RED]


def test_smooth_glides_between_stored_frames(make_board):
    board = make_board(stream={"smooth": True}, **SMALL)
    store(board.storage, "a.show", show([bytes(24), b"\xc8" * 24, b"\xc8" * 24], 100))
    seen = history(board)
    ok(board, "play a layer=0")
    board.run(400)
    levels = [color[0] for _, color in seen]
    assert levels == sorted(levels) and len(levels) > 10 and levels[-1] == 200
    assert seen[-1][0] == pytest.approx(200, abs=10)


@pytest.mark.parametrize("gap_ms", [50, 4])
def test_smooth_glides_between_streamed_frames_one_frame_behind(make_board, gap_ms):
    board = make_board(stream={"smooth": True}, **SMALL)
    seen = history(board)
    for level in range(0, 201, 20):
        board.send(PROTOCOLS["TPM2"](bytes([level]) * 24))
        board.run(gap_ms)
        assert level - 20 - 40 // gap_ms <= board.pixel(0)[0] <= level
    board.run(20)
    levels = [color[0] for _, color in seen]
    assert levels == sorted(levels) and levels[-1] == 200 and len(levels) > gap_ms


@pytest.mark.parametrize(("hold_ms", "hidden_at"), [(500, [300]), (0, [300, 900, 9000])])
def test_hold_ms(make_board, hold_ms, hidden_at):
    board = make_board(stream={"hold_ms": hold_ms}, **SMALL)
    ok(board, "effect blink all color=red period=600000")
    talk(board, PROTOCOLS["TPM2"](b"\7" * 24), 0)
    for before, ms in ((0, 300), (300, 900), (900, 9000)):
        board.run(ms - before)
        assert board.pixel(0) == ((7, 7, 7) if ms in hidden_at else RED)
