"""`lumabus flash` for boards that are blank, frozen or short of memory."""

import contextlib
import os
import zlib
from unittest.mock import Mock

import pytest

from lumabus import blank, image, uf2
from lumabus.flash import micropython
from lumabus.install import Folder
from lumabus.sim import serve
from lumabus.sim.runtime import Runtime
from support import uf2_files


@pytest.fixture(autouse=True)
def no_real_drive(tmp_path, monkeypatch):
    monkeypatch.setattr(blank, "_mounted", lambda: sorted(tmp_path.glob("RP*")))


@pytest.fixture
def restarted(monkeypatch):
    """The board as it comes back after a flash."""
    with serve("pico") as (_, port):
        monkeypatch.setattr(micropython, "find_port", lambda repl: port)
        yield


@pytest.mark.parametrize(("heap", "warned"), [(19_999, True), (20_000, False)])
def test_a_pico_in_bootsel_gets_one_file_and_its_heap_is_reported(
    lumabus, restarted, tmp_path, monkeypatch, heap, warned
):
    monkeypatch.setattr(Runtime, "heap_free", lambda _: heap)
    base, drive = tmp_path / "mp.uf2", tmp_path / "RPI-RP2"
    base.write_bytes(uf2_files.uf2(uf2_files.program()))
    drive.mkdir()
    (drive / "INFO_UF2.TXT").write_text("UF2 Bootloader v3.0\nBoard-ID: RPI-RP2\n")
    result = lumabus("flash", "--micropython", base)
    assert (drive / "lumabus.uf2").read_bytes() == uf2.build("pico", base)
    assert result.stdout.endswith(f"heap_free={heap}\n{heap // 1000} kB of the heap is free.\n")
    assert ("warning: with less than 20 kB" in result.stderr) == warned


def test_a_local_micropython_needs_a_boot_drive(lumabus):
    result = lumabus("flash", "--micropython", "mp.uf2")
    assert (result.exit_code, "BOOTSEL" in result.stderr) == (2, True)


def test_with_no_board_the_user_is_told_about_bootsel(lumabus):
    result = lumabus("flash")
    assert result.exit_code == 3
    assert "hold its BOOTSEL button" in result.stderr.splitlines()[1]


def test_a_silent_esp32_is_told_what_to_run(lumabus, request):
    ends = os.openpty()
    request.addfinalizer(lambda: [os.close(end) for end in ends])
    port = os.ttyname(ends[1])
    result = lumabus("flash", "--board", "esp32c3", "--port", port, "--timeout", 0.1)
    assert result.exit_code == 1
    assert f"  esptool --chip esp32c3 --port {port} erase-flash" in result.stderr.splitlines()


@pytest.mark.parametrize("stale", [False, True])
def test_a_frozen_build_gets_only_the_rest_and_a_stale_one_nothing(
    lumabus, restarted, tmp_path, monkeypatch, stale
):
    files = image.files("pico")
    modules = [path for path in files if path.endswith(".mpy")]
    index = "".join(f" {zlib.crc32(files[path]) ^ stale:08x} {path}" for path in modules)
    repl, board = Mock(), Folder(tmp_path / "board")
    repl.eval.side_effect = [
        ("micropython", (1, 28, 0), "Pico with RP2040", 4 << 10 | 3 << 8 | 6),
        f"lumabus frozen 1:{index}",
    ]
    monkeypatch.setattr(micropython, "raw_repl", lambda *_: contextlib.nullcontext(repl))
    monkeypatch.setattr(micropython, "BoardFilesystem", lambda _: board)
    assert lumabus("flash").exit_code == (2 if stale else 0)
    assert set(board.sizes(["."])) == (set() if stale else {"board.cfg", "image.crc", "main.py"})
    assert repl.exit_raw_repl.called == stale
