"""`lumabus flash`, through the real mpremote, onto the emulated Pico."""

import pytest
from click.testing import CliRunner

from lumabus import boardfile, image
from lumabus.cli import main
from lumabus.emulator import Pico, attach_board, serve
from lumabus.flash import FlashError, flash

PATIENCE = 120  # seconds: the emulator is slow, and more so on a busy machine


def test_a_blank_board_takes_the_firmware_and_lights_its_chips(oldest_uf2):
    pico = Pico({}, oldest_uf2)
    chips = attach_board(pico, boardfile.load("pico"))
    pico.usb.wait()
    with serve(pico, hang_up=True) as port:
        result = CliRunner().invoke(main, ["flash", "--port", port, "--timeout", str(PATIENCE)])
    assert result.exit_code == 0, result.output
    assert result.stdout.startswith("ok name=lumabus ") and " board=pico " in result.stdout
    assert pico.files() == image.files("pico")
    assert pico.console.command("fill #123456") == "ok"
    pico.run_until(lambda: chips.buses[0].duties() == b"\x12\x34\x56" * 256)


def test_a_running_board_keeps_its_scenes_and_loses_stale_modules(uf2):
    """pico_fast is the hard case: it has a watchdog, and a USB device of its own."""
    stale = {"controller/gone/old.mpy": b"M", "lib/lv5239/spi.py": b"# would hide spi.mpy"}
    pico = Pico(image.files("pico_fast") | stale | {"boot.py": b"# mine"}, uf2)
    chips = attach_board(pico, boardfile.load("pico_fast"))
    for line in ("fill #010203", "scene save mine", "scene boot mine"):
        assert pico.ports[0].command(line) == "ok"
    scenes = {path: data for path, data in pico.files().items() if path.startswith("scenes/")}
    assert scenes

    renamed = boardfile.load("pico_fast") | {"name": "cabinet"}
    copied = []
    with serve(pico, hang_up=True) as port:
        info = flash(renamed, port, progress=lambda path, *_: copied.append(path), timeout=PATIENCE)
    assert info["board"] == "cabinet"
    assert pico.resets == 1  # ours, and none by the watchdog
    assert copied == ["board.cfg", "main.py", "verifying", "restarting"]
    assert pico.files() == image.files(renamed) | scenes | {"boot.py": b"# mine"}
    pico.run_until(lambda: chips.buses[0].duties() == b"\x01\x02\x03" * 256)


def test_a_board_with_another_chip_is_left_running_its_own_program(uf2):
    files = {"main.py": b"with open('runs', 'a') as file: file.write('x')"}
    pico = Pico(files, uf2)
    pico.run_until(lambda: b">>> " in pico.console.received)
    with serve(pico) as port, pytest.raises(FlashError, match=r"with RP2040.* for the esp32"):
        flash(boardfile.parse('mcu = "esp32"'), port)
    pico.run(500)
    assert pico.files() == files | {"runs": b"xx"}
