"""`lumabus flash` onto an emulated board that holds a user's own files."""

import pytest
from click.testing import CliRunner

from lumabus import boardfile, image
from lumabus.cli import main
from lumabus.emulator import Pico, boot, serve
from lumabus.flash import flash
from lumabus.install import NoRoomError

PATIENCE = 120  # seconds; only a failing test waits this long

BOARD = """
mcu = "esp32c3"
app = "app.py"
files = ["win.txt"]
start = "play win layer=0"
lv5239 = [{sclk = 4, sdata = 5, addresses = [0], v_out = 1}]
"""
APP = "def setup(board):\n    board.command('version', 'of the app')(lambda: '{}')\n"
OWN_MAIN = b"""\
import asyncio
from controller.start import Firmware

asyncio.run(Firmware().run_async())
"""


@pytest.mark.slow
def test_the_app_and_cues_are_replaced_under_a_main_py_that_is_kept(esp32c3_image, tmp_path):
    path = tmp_path / "board.toml"
    path.write_text(BOARD)

    def write_sources(version, color):
        (tmp_path / "app.py").write_text(APP.format(version))
        (tmp_path / "win.txt").write_text(f"fill {color}")

    write_sources("old", "red")
    mine = {"main.py": OWN_MAIN, "files/put.cue": b"was put"}
    running = boot(path, esp32c3_image, files=mine)
    write_sources("new", "blue")
    with serve(running.mcu, hang_up=True) as port:
        arguments = ["flash", "--board", str(path), "--port", port, "--timeout", str(PATIENCE)]
        result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 0, result.output
    assert result.stderr.startswith("kept your own main.py")
    assert "kB of the heap is free" in result.stdout
    assert running.mcu.files() == image.files(path) | mine
    assert (running.ask("version"), running.duties()) == ("new", b"\0\0\xff" * 8)


def test_a_board_with_no_room_is_left_running_its_own_program(uf2, monkeypatch):
    files = {"main.py": b"with open('runs', 'a') as file: file.write('x')"}
    pico = Pico(files, uf2, timing="quick")
    pico.run_until(lambda: b">>> " in pico.console.received)
    monkeypatch.setattr(image, "files", lambda _: {"main.py": b"", "files/a.show": bytes(1 << 21)})
    with serve(pico) as port, pytest.raises(NoRoomError, match=r"room for 14\d\d kB"):
        flash(boardfile.parse('mcu = "rp2040"'), port, timeout=PATIENCE)
    pico.run(500)
    assert pico.files() == files | {"runs": b"xx"}
