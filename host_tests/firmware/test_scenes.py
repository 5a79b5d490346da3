import builtins
import errno
import io
import os

import pytest

from controller.platform import storage
from lumabus.frames import PROTOCOLS
from support.console import ok, talk

# As format 1 stores it. Every later release must load this.
FORMAT_1 = b"""lumabus 1
["colors", "010203"]
["colors", "040506"]
["effect", {"name": "blink", "pixels": [2, 6], "on": [2, 3], "color": 255, "period": 60000, \
"duration": 0}]
["full_on", [8388608]]
["lp8545", [128, 5, 0]]
["lp3933", [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 125, 0, 0, 2, 0, 96]]
d6eb9b3f
"""


def test_a_scene_brings_back_colours_effects_and_chip_levels(board):
    ok(board, "fill 1,2,3", "effect chase 0-8 color=red period=600000", "stop 3", "set 9 blue")
    ok(board, "lv5239 5 full_on 1", "lp3933 wled_ma 12.5", "lp8545 brightness 100")
    ok(board, "scene save Attract", "scene boot attract")
    before = board.buses[0].levels()
    for restart in (lambda: ok(board, "off", "scene load attract"), board.reboot):
        restart()
        board.run(400)
        assert board.buses[0].levels() == before and board.pixel(6) == (255, 0, 0)
        assert board.lp3933.light()["wled"] == 12.5 and board.lp8545.light() == [1] * 6


def test_a_format_1_scene_loads(board):
    (board.storage / "scenes").mkdir()
    (board.storage / "scenes/old.scene").write_bytes(FORMAT_1)
    ok(board, "fill white", "scene load old")
    assert board.duties() == bytes([1, 2, 3, 4, 5, 6, 0, 0, 255, *[0] * 14, 255]).ljust(768, b"\0")
    board.run(400)
    assert board.lp3933.light()["wled"] == 12.5 and board.lp8545.registers[0] == 128


def test_a_scene_fits_itself_to_a_smaller_board(board, make_board):
    ok(board, "fill 1,2,3", "effect blink 4-200 color=red period=60000", "scene save a")
    small = make_board({"storage": board.storage}, bus={"addresses": [0]}, zones=[])
    ok(small, "scene load a")
    assert small.duties() == b"\1\2\3" * 4 + b"\xff\0\0" * 4


def test_load_can_fade(board):
    ok(board, "fill 200,0,0", "scene save a", "fill 0,0,200", "scene load a fade=1000")
    board.run(500)
    assert board.pixel(0) == pytest.approx((100, 0, 100), abs=3)


def test_list_delete_and_boot(board):
    assert ok(board, "scene list") == ok(board, "scene boot") == "none"
    assert ok(board, "scene save b", "scene save boot", "scene boot b", "scene list") == "b boot"
    assert ok(board, "scene boot") == "b"
    assert ok(board, "scene delete b", "scene list") == "boot" and ok(board, "scene boot") == "none"
    for action in ("load", "delete", "boot"):
        assert board.command(f"scene {action} b").startswith("err unknown scene 'b'")


@pytest.mark.parametrize("name", ["../board.cfg", "/main", "a/b", "a.b", "a\\b", "x" * 25, "none"])
def test_a_name_is_never_a_path(board, name):
    assert board.command(f"scene save {name}").startswith("err syntax")
    assert [path.name for path in board.storage.rglob("*")] == ["board.cfg"]


def test_the_count_of_scenes_is_limited(board):
    ok(board, *(f"scene save {'s' * 22}{n:02}" for n in range(32)), f"scene save {'s' * 22}00")
    assert board.command("scene save more").startswith("err limit")
    assert len(ok(board, "scene list").split()) == 32


def test_flash_is_written_only_on_request(board):
    ok(board, "fill red", "effect comet all", "timeout 50", "brightness 5", "scene list")
    board.run(3000)
    assert [path.name for path in board.storage.rglob("*")] == ["board.cfg"]


@pytest.mark.parametrize(
    "damage",
    [lambda d: b"", lambda d: d[:-9], lambda d: d.replace(b"ff", b"fe"), lambda d: b"\xff"],
)
def test_a_damaged_scene_is_reported_and_skipped(board, damage):
    ok(board, "fill red", "scene save a", "scene save b", "scene boot a", "fill blue")
    path = board.storage / "scenes/a.scene"
    path.write_bytes(damage(path.read_bytes()))
    assert board.command("scene load a") == "err storage scene a is damaged"
    assert board.pixel(0) == (0, 0, 255)
    assert ok(board, "scene list") == "b" and board.notes == ["scene a is damaged"]
    board.reboot()
    ok(board, "scene delete a")
    assert board.events == ["boot scene skipped: scene a is damaged"]


def test_a_later_format_is_named(board):
    ok(board, "scene save a")
    path = board.storage / "scenes/a.scene"
    path.write_bytes(path.read_bytes().replace(b"lumabus 1", b"lumabus 2"))
    assert "has format 2" in board.command("scene load a")


@pytest.mark.parametrize(("number", "word"), [(errno.ENOSPC, "full"), (errno.EROFS, "read-only")])
def test_a_filesystem_that_refuses_keeps_the_old_scene(board, monkeypatch, number, word):
    class Refusing(io.FileIO):
        def write(self, data):
            super().write(data[:20])
            raise OSError(number, "")

    ok(board, "fill red", "scene save a", "fill blue")
    monkeypatch.setattr(storage, "open", Refusing, raising=False)
    assert board.command("scene save a").startswith(f"err storage the filesystem is {word}")
    assert ok(board, "scene load a", "get 0") == "#ff0000"
    assert os.listdir(board.storage / "scenes") == ["a.scene"]


class PowerCut(BaseException):
    pass


class FailingDisk:
    """Loses power after `steps` changes, a byte being one. Like FAT, it may not rename over."""

    def __init__(self, steps, renames_over):
        self._steps, self._renames_over = steps, renames_over
        self.stat = os.stat

    def _step(self):
        self._steps -= 1
        if self._steps < 0:
            raise PowerCut

    def open(self, path, mode):
        disk = self

        class File(io.FileIO):
            def write(self, data):
                for byte in data:
                    disk._step()
                    super().write(bytes([byte]))

        if "w" not in mode:
            return builtins.open(path, mode)
        self._step()
        return File(path, mode)

    def rename(self, old, new):
        if os.path.exists(new) and not self._renames_over:
            raise OSError(errno.EEXIST, "")
        self._step()
        os.replace(old, new)

    def remove(self, path):
        self._step()
        os.remove(path)


@pytest.mark.parametrize("renames_over", [True, False], ids=["littlefs", "FAT"])
def test_a_power_cut_at_every_write_of_two_saves(tmp_path, monkeypatch, renames_over):
    def save(value, steps):
        disk = FailingDisk(steps, renames_over)
        with monkeypatch.context() as patch:
            patch.setattr(storage, "os", disk)
            patch.setattr(storage, "open", disk.open, raising=False)
            try:
                storage.save(path, [value])
            except PowerCut:
                return sum(storage.load(path, "it")), False
        return sum(storage.load(path, "it")), True

    outcomes = set()
    for first in range(28):
        for second in range(28):
            path = f"{tmp_path}/{first}-{second}"
            storage.save(path, [1])
            held, finished = save(2, first)
            assert held == 2 if finished else held in (1, 2)
            last, finished = save(3, second)
            assert last == 3 if finished else last in (held, 3)
            outcomes.add((held, last))
    assert outcomes == {(1, 1), (1, 3), (2, 2), (2, 3)}


@pytest.mark.parametrize("start_ms", [0, 2**29 - 700])
def test_timeout_goes_to_its_scene_once(make_board, start_ms):
    board = make_board({"start_ms": start_ms})
    ok(board, "fill blue", "scene save idle", "fill red", "timeout 500 idle")
    assert ok(board, "timeout") == "500 idle"
    for sent in (b"get 0\n", PROTOCOLS["TPM2"](b"\xff"), b"get 0\n"):
        talk(board, sent, 450)
    assert board.pixel(0) == (255, 0, 0)
    board.run(100)
    assert board.pixel(0) == (0, 0, 255)
    board.run(3000)
    assert board.events == ["timeout host silent for 500 ms: scene idle"]


def test_timeout_from_the_board_file_goes_dark_without_its_scene(make_board):
    board = make_board(stream={"timeout_ms": 300, "timeout_scene": "idle"})
    talk(board, PROTOCOLS["TPM2"](b"\xff" * 768), 400)
    assert not any(board.duties())
    (event,) = board.events
    assert event.startswith("timeout host silent for 300 ms: dark, as scene 'idle' is not saved")


def test_a_host_that_waits_for_a_slow_reply_is_not_silent(board):
    ok(board, "lp8545 slope_ms 50", "timeout 1000", "lp8545 eeprom program confirm")
    board.run(900)
    assert not board.events
