"""The example boards, playing their scripts."""

from lumabus import paths
from lumabus.frames import PROTOCOLS
from lumabus.script import steps
from lumabus.sim import SimulatedBoard
from support.console import ok, talk

EXAMPLES = paths.LIB.parent / "examples"


def play(board, path):
    """Returns the duties at the end of each wait."""
    pictures = []
    for _, step in steps(path.read_text().splitlines(), path.name):
        if isinstance(step, str):
            ok(board, step)
        else:
            board.run(step)
            pictures.append(board.duties())
    return pictures


def test_the_slot_machine():
    with SimulatedBoard(EXAMPLES / "slot_machine/board.toml") as board:
        attract, *_, stopped, after_win, again = play(board, EXAMPLES / "slot_machine/demo.txt")
    reels = slice(3 * 32, 3 * 128)
    assert stopped[reels] == after_win[reels] == b"\xff\0\0" * 96
    assert len(set(attract[reels])) > 30 and len(set(again[reels])) > 30


def test_the_sign():
    with SimulatedBoard(EXAMPLES / "sign/board.toml") as board:
        play(board, EXAMPLES / "sign/setup.txt")
        letter = board.pixel(64)
        talk(board, PROTOCOLS["Adalight"](bytes(288)), 2000)
        assert not any(board.duties())
        board.run(3200)
        assert board.pixel(64) == letter == (4, 255, 0)
