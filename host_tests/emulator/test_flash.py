"""`lumabus flash`, through the real mpremote, onto the emulated Pico."""

import pytest
from click.testing import CliRunner

from lumabus import boardfile, image
from lumabus.cli import main
from lumabus.emulator import Pico, attach_board, serve
from lumabus.flash import FlashError, flash

PATIENCE = 45  # seconds: the emulator is slow, and more so on a busy machine

# A small board boots sooner. This one has what makes flashing hard: a watchdog, and a USB device.
BOARD = """
name = "{name}"
mcu = "rp2040"
watchdog_ms = 1000
lv5239 = [{{framer = "pio", sclk = 2, sdata = 3, addresses = [0]}}]
links.usb = true
"""
BACKLIGHT = "lp8545 = {i2c = 0, sda = 8, sclk = 9}"


def test_a_blank_board_takes_the_firmware_and_then_an_update(blank_pico, tmp_path):
    pico, path = blank_pico, tmp_path / "mine.toml"

    def run_command(text):
        path.write_text(text)
        with serve(pico, hang_up=True) as port:
            arguments = ["flash", "--board", str(path), "--port", port, "--timeout", str(PATIENCE)]
            result = CliRunner().invoke(main, arguments)
        assert result.exit_code == 0, result.output
        return result.stdout.split(), image.files(path)

    (bus,) = attach_board(pico, boardfile.parse(BOARD.format(name="first") + BACKLIGHT)).buses
    pico.usb.wait()
    info, files = run_command(BOARD.format(name="first") + BACKLIGHT)
    assert {"ok", "board=first", "config=ok"} <= set(info)
    assert pico.files() == files and "lib/regfield.mpy" in files

    for line in ("fill #123456", "scene save mine", "scene boot mine", "off"):
        assert pico.console.command(line) == "ok"
    scenes = {path: data for path, data in pico.files().items() if path.startswith("scenes/")}

    info, files = run_command(BOARD.format(name="second"))
    assert "board=second" in info
    assert pico.files() == files | scenes and "lib/regfield.mpy" not in files
    assert pico.resets == 2  # one after each install, and none by the watchdog
    pico.run_until(lambda: bus.duties() == b"\x12\x34\x56" * 8)


def test_a_board_with_another_chip_is_left_running_its_own_program(uf2):
    files = {"main.py": b"with open('runs', 'a') as file: file.write('x')"}
    pico = Pico(files, uf2)
    pico.run_until(lambda: b">>> " in pico.console.received)
    with serve(pico) as port, pytest.raises(FlashError, match=r"with RP2040.* for the esp32"):
        flash(boardfile.parse('mcu = "esp32"'), port)
    pico.run(500)
    assert pico.files() == files | {"runs": b"xx"}
