"""`lumabus put` and `lumabus rm`, against a simulated board on a serial port."""

import pytest

from lumabus.errors import BoardTimeoutError
from lumabus.session import Session
from support import show_files
from support.stored_files import cue, show, store

FRAMES = show_files.random_frames(3, 900)


@pytest.fixture
def source(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


def held(board):
    return {path.name: path.read_bytes() for path in board.storage.glob("files/*")}


def test_a_cue_and_a_show_are_put_and_removed(board, lumabus, source):
    result = lumabus("put", source("Win.txt", "set topper gold\nwait 5\nscene load day\n"))
    assert result.stdout == "stored the cue win: 3 steps, 256 bytes\n"
    assert "Win.txt:3: scene day must be on the board" in result.stderr
    recording = source("my fire.out", show_files.tpm2(FRAMES))
    result = lumabus("put", recording, "--name", "fire", "--fps", 20, "--start-channel", 4)
    assert "the show fire: 3 frames of 50 ms, 0:00:00, channels 4-771" in result.stdout
    assert held(board) == {
        "win.cue": cue("set topper gold\nwait 5\nscene load day"),
        "fire.show": show([frame[3:771] for frame in FRAMES], 50),
    }
    assert lumabus("rm", "Win").exit_code == 0
    assert list(held(board)) == ["fire.show"]
    assert lumabus("rm", "win").exit_code == 1
    assert lumabus("rm", "fire now").exit_code == 2


def test_a_cue_is_checked_against_the_running_board_or_the_given_board_file(board, lumabus, source):
    result = lumabus("put", source("a.txt", "off\nset 256 red\nset roof red"))
    assert result.exit_code == 2 and held(board) == {}
    first, second = result.stderr.splitlines()
    assert "a.txt:2: err range pixel 256" in first and "a.txt:3: err unknown" in second
    small = source(
        "small.toml",
        'format = 1\nname = "small"\nmcu = "rp2040"\n'
        '[[lv5239]]\nframer = "viper"\nsclk = 2\nsdata = 3\naddresses = [0]\n',
    )
    result = lumabus("put", source("a.txt", "set 8 red"), "--board", small)
    assert "a.txt:1: err range pixel 8 is outside 0-7" in result.stderr


def test_what_is_on_the_board_draws_no_warning(board, lumabus, source):
    store(board.storage, "win.cue", cue("off"))
    lumabus("send", "scene", "save", "day")
    result = lumabus("put", source("a.txt", "play win\nscene load day"))
    assert (result.exit_code, result.stderr) == (0, "")


def test_spoiled_lines_and_lost_replies_are_sent_again(board, lumabus, source, monkeypatch):
    command, lines = Session.command, []

    def noisy(self, text, **options):
        if not text.startswith("put data"):
            return command(self, text, **options)
        lines.append(text)
        reply = command(self, text[:-3] if len(lines) % 5 == 1 else text, **options)
        if len(lines) % 5 == 3:
            raise BoardTimeoutError("lost")
        return reply

    monkeypatch.setattr(Session, "command", noisy)
    assert lumabus("put", source("a.fseq", show_files.fseq_v1(FRAMES))).exit_code == 0
    assert held(board) == {"a.show": show([frame[:768] for frame in FRAMES])}
    assert max(map(len, lines)) <= 240  # which leaves room for the largest ticket and offset


def test_ctrl_c_keeps_the_old_file_and_leaves_nothing_else(board, lumabus, source, monkeypatch):
    command = Session.command

    def interrupted(self, text, **options):
        if text.startswith("put end"):
            raise KeyboardInterrupt
        return command(self, text, **options)

    store(board.storage, "a.cue", cue("off"))
    monkeypatch.setattr(Session, "command", interrupted)
    assert lumabus("put", source("a.txt", "fill red")).exit_code == 130
    assert held(board) == {"a.cue": cue("off")}
