import signal

import pytest

from lumabus.sim import serve
from support.show_files import fseq_v2, glediator, random_frames
from support.waiting import PATIENCE, eventually

FRAMES = random_frames(8, 900)


@pytest.fixture
def show(tmp_path):
    path = tmp_path / "show.fseq"
    path.write_bytes(fseq_v2(FRAMES, "zstd", step_ms=20, ranges=[(1000, 900)]))
    return path


def test_a_sparse_fseq_reaches_the_chips(board, lumabus, show):
    result = lumabus("play", show, "--start-channel", 1004)
    assert result.exit_code == 0
    assert "zstd: 8 frames, channels 1001-1900, 50 frames a second" in result.stdout
    assert board.duties() == FRAMES[-1][3:771]


def test_a_short_recording_lights_the_pixels_it_has(board, lumabus, tmp_path):
    (tmp_path / "fire.out").write_bytes(glediator([b"abcdef", b"ghijkl"]))
    lumabus("send", "fill", "blue")
    assert lumabus("play", tmp_path / "fire.out", "--fps", 100).exit_code == 0
    assert board.duties() == b"ghijkl" + b"\0\0\xff" * 254


def test_a_dry_run_finds_damage_with_no_board(lumabus, show):
    assert "all 8 frames can be read" in lumabus("play", show, "--dry-run").stdout
    show.write_bytes(b"????".join(show.read_bytes().rsplit(b"\x28\xb5\x2f\xfd", 1)))
    result = lumabus("play", show, "--dry-run")
    assert result.exit_code == 2
    assert "frame 5 does not unpack" in result.stderr


def test_a_loop_outlives_a_pulled_cable_and_ends_on_ctrl_c(spawn, show, tmp_path):
    expected = [frame[:768] for frame in FRAMES]
    cable = tmp_path / "cable"
    with serve("pico") as (second, second_port):
        with serve("pico") as (first, first_port):
            cable.symlink_to(first_port)
            process = spawn("play", show, "--loop", "--start-channel", 1001, "--port", cable)
            assert eventually(lambda: first.duties() in expected)
            cable.unlink()
        assert "the show goes on" in process.stderr.readline()
        cable.symlink_to(second_port)
        assert "reconnected" in process.stderr.readline()
        assert eventually(lambda: second.duties() in expected)
        process.send_signal(signal.SIGINT)
        assert (process.wait(PATIENCE), process.stderr.read()) == (130, "")


@pytest.mark.parametrize(
    ("ending", "hold"), [(signal.SIGINT, []), (signal.SIGTERM, []), (signal.SIGTERM, ["--hold"])]
)
def test_a_show_that_is_stopped_goes_dark_unless_asked_to_hold(board, spawn, show, ending, hold):
    expected = [frame[:768] for frame in FRAMES]
    process = spawn("play", show, "--loop", "--start-channel", 1001, *hold)
    assert eventually(lambda: board.duties() in expected)
    process.send_signal(ending)
    assert (process.wait(PATIENCE), process.stderr.read()) == (128 + ending, "")
    assert eventually(lambda: board.duties() in (expected if hold else [bytes(768)]))
