"""The one file of `lumabus image --uf2`, dropped on a Pico that had other files."""

import pytest

from lumabus import boardfile
from lumabus import uf2 as uf2_files
from lumabus.emulator import Pico, Running, attach_board
from support.uf2_files import drop

BOARD = """
name = "sign"
mcu = "rp2040"
app = "app.py"
files = ["hello.txt"]
start = "play hello layer=0"
lv5239 = [{ sclk = 2, sdata = 3, addresses = "0-31" }]
"""
APP = """
def setup(board):
    @board.command("motto", "say something")
    def motto():
        return "from the app"
"""


@pytest.mark.parametrize("release", ["uf2", pytest.param("oldest_uf2", marks=pytest.mark.slow)])
def test_the_file_alone_lights_the_board(release, request, oldest_uf2, tmp_path):
    for name, text in {"sign.toml": BOARD, "app.py": APP, "hello.txt": "fill #123456\n"}.items():
        (tmp_path / name).write_text(text)
    config = boardfile.load(tmp_path / "sign.toml")
    older = {"boot.py": b"raise SystemExit", "scenes/old": b"OLD!" * 200_000}
    pico = Pico(older, oldest_uf2, timing="quick")
    flash = pico.chip.rp2040.flash
    drop(uf2_files.build(config, request.getfixturevalue(release)), flash)
    assert b"OLD!OLD!" not in bytes(flash)

    pico.power_cycle()
    board = Running(config, pico, attach_board(pico, config))
    assert "board=sign" in board.wait()
    pico.run_until(lambda: board.duties() == b"\x12\x34\x56" * 256)
    assert board.ask("motto") == "from the app"
    board.ask("scene save new")
    assert [path for path in pico.files() if "old" in path or "boot" in path] == []
