"""The example boards, judged at the chip models."""

import runpy

import pytest

from lumabus import boardfile, paths, stored
from lumabus.frames import PROTOCOLS
from lumabus.sim import SimulatedBoard
from support.console import ok, talk

EXAMPLES = paths.LIB.parent / "examples"
REELS = slice(3 * 32, 3 * 128)


@pytest.fixture
def start():
    boards = []

    def start(name):
        boards.append(board := SimulatedBoard(EXAMPLES / name / "board.toml"))
        board.run(300)
        return board

    yield start
    for board in boards:
        assert not [
            event for event in board.events if not event.startswith(("done", "input", "al"))
        ]
        board.close()


@pytest.mark.parametrize(
    "path", sorted(EXAMPLES.glob("*/board.toml")), ids=lambda path: path.parent.name
)
def test_no_example_draws_a_warning(path):
    config, warnings = boardfile.load(path), []
    stored.pack_files(config, warn=warnings.append)
    assert not warnings + boardfile.warnings(config)


def test_a_win_lies_over_attract_and_leaves_the_buttons_and_the_lcd(start):
    board = start("slot_machine")
    backlight = board.lp8545.light()
    assert len(set(board.duties()[REELS])) > 30 and all(backlight)
    ok(board, "set bet on", "play win")
    board.run(300)
    assert not any(board.duties()[REELS][2::3]) and any(board.duties()[REELS])
    assert board.lamp("bet") == 255 and board.lp8545.light() == backlight
    board.run(3000)
    assert board.events[-1] == "done win" and max(board.duties()[REELS][2::3]) > 200


def test_an_open_door_covers_commands_and_frames_until_it_shuts(start):
    board = start("slot_machine")
    board.switch("door", True)
    board.run(100)
    tilted = board.duties()[96:]
    assert [board.lamp(f"tower_{tier}") for tier in ("service", "door", "win")] == [0, 255, 0]
    ok(board, "play win")
    talk(board, PROTOCOLS["TPM2"](b"\xff" * 408))
    assert board.duties()[96:] == tilted
    ok(board, "clear 1")
    board.switch("door", False)
    board.run(400)
    assert board.duties() == b"\xff" * 408


def test_the_sign_cycles_with_no_host(start):
    board = start("sign")
    board.run(2700)
    assert board.pixel(64)[0] > 200 and board.pixel(64)[2] == 0
    board.run(6000)
    assert board.pixel(0)[:2] == (0, 0) and board.pixel(0)[2] > 40
    board.run(6000)
    assert len({board.pixel(n) for n in range(64, 96)}) > 25
    board.run(6000)
    assert not any(board.duties()[::3]) and len(set(board.duties()[1::3])) > 10
    board.run(6000)
    assert board.pixel(64)[0] > 200
    assert board.events[1:] == [f"done {name}" for name in ("marquee", "glow", "party", "waves")]


def test_the_sign_dims_at_night(start):
    board = start("sign")
    board.run(1000)
    day = board.pixel(64)[0]
    board.switch("night", True)
    board.run(2000)
    assert day * 0.5 < board.pixel(64)[0] < day * 0.75
    board.run(1200)
    assert board.pixel(64)[0] == pytest.approx(day / 4, abs=2)


def test_the_signs_show_is_what_its_script_makes():
    frame = runpy.run_path(EXAMPLES / "sign/make_waves.py")["frame"]
    recording = b"".join(PROTOCOLS["TPM2"](frame(number)) for number in range(40))
    assert (EXAMPLES / "sign/waves.tpm2").read_bytes() == recording


def test_the_app(start):
    board = start("app")
    assert ok(board, "credits 3") == "shown"
    board.run(2000)
    assert board.duties()[:48] == b"\0\xff\0" * 3 + bytes(39)
    reds = board.duties()[48::3]
    assert min(reds) >= 127 and len(set(reds)) > 4 and board.events == ["alive"] * 2
