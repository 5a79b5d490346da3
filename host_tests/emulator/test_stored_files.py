"""Cues and shows are put on the official firmware, and then played to the chips' pins."""

import pytest

from lumabus.emulator import boot
from lumabus.session import Reply
from lumabus.stored.upload import send
from support.show_files import random_frames
from support.stored_files import cue, show

NOISE = random_frames(2, 768)
# Literal, moved, repeated and kept runs, over several blocks.
FRAMES = [*NOISE, NOISE[1][-3:] + NOISE[1][:-3], b"\1\2\3" * 256, b"\1\2\3" * 255 + bytes(3)]
OLD = {"files/it.cue": cue("fill red\nwait 1000")}


class Link:
    """What `send` needs of a session."""

    def __init__(self, board):
        self.board = board

    def command(self, line, keep_case=False):
        return Reply(self.board.ask(line))


def play_old_file(board):
    board.ask("play it")
    board.mcu.run_until(lambda: board.duties() == b"\xff\0\0" * 256)
    board.ask("off")


def put_and_play(board):
    send(Link(board), "it", show(FRAMES, 100))
    board.ask("play it")
    for frame in FRAMES:
        board.mcu.run_until(lambda frame=frame: board.duties() == frame, 300)
    assert [path for path in board.mcu.files() if path.startswith("files/")] == ["files/it.show"]


@pytest.mark.slow
def test_the_oldest_micropython_keeps_the_old_file_through_a_power_cut(oldest_uf2):
    board = boot("pico", oldest_uf2, files=OLD)

    def cut_power(_stage, done, _total):
        if done > 1300:  # some of it has reached the flash
            board.mcu.power_cycle()
            raise ConnectionError

    with pytest.raises(ConnectionError):
        send(Link(board), "it", show(FRAMES), cut_power)
    board.wait()
    play_old_file(board)
    put_and_play(board)


@pytest.mark.slow
def test_a_show_replaces_a_cue_on_the_esp32c3(esp32c3_image):
    board = boot("esp32c3", esp32c3_image, files=OLD)
    play_old_file(board)
    put_and_play(board)
