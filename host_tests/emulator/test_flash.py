"""`lumabus flash`, through the real mpremote, onto the emulated boards."""

import pytest
from click.testing import CliRunner

from lumabus import boardfile, image
from lumabus.cli import main
from lumabus.emulator import Esp32C3, Pico, attach_board, serve
from lumabus.flash import FlashError, flash

PATIENCE = 600  # seconds for each answer, the most that `flash` takes: it only ends a hang

# Small boards boot sooner. These have what makes flashing hard: a watchdog, and a USB device.
BOARD = """
name = "{name}"
watchdog_ms = 1000
lv5239 = [{{sclk = 4, sdata = 5, addresses = [0]}}]
"""
PICO = 'mcu = "rp2040"\nlinks.usb = true\n'
C3 = 'mcu = "esp32c3"\n'
BACKLIGHT = "lp8545 = {i2c = 0, sda = 8, sclk = 9}\n"

# The first release's files, by name. Its firmware was one file; only main.py is as it was.
FIRST_RELEASE = {
    "main.py": b"import micropython\n\nmicropython.kbd_intr(-1)  # first of all: a host may already"
    b" be sending frames that hold 03h\n\nfrom controller import start  # noqa: E402\n\nstart()\n",
    "board.cfg": b"lumabus 1\n",
    "controller.mpy": b"compiled",
    "controller.txt": b"fill COLOR [fade=MS]\n",
    "lib/lv5239/__init__.mpy": b"compiled",
    "lib/lv5239/pio.mpy": b"compiled",
    "lib/regfield.mpy": b"compiled",
}
ITS_SCENES = {
    "scenes/mine.scene": b'lumabus 1\n["colors", "%b"]\n["full_on", [0]]\n' % (b"123456" * 8)
    + b'["lp8545", [0, 5, 0]]\nd10c0850\n',
    "scenes/boot.cfg": b'lumabus 1\n"mine"\ndd76981f\n',
}


@pytest.fixture
def install(tmp_path):
    def install(mcu, name, more):
        """Flash a board file, and return its image."""
        path = tmp_path / "mine.toml"
        path.write_text(BOARD.format(name=name) + more)
        with serve(mcu, hang_up=True) as port:
            arguments = ["flash", "--board", str(path), "--port", port, "--timeout", str(PATIENCE)]
            result = CliRunner().invoke(main, arguments)
        assert result.exit_code == 0, result.output
        assert {"ok", f"board={name}", "config=ok"} <= set(result.stdout.split())
        return image.files(path)

    return install


def wire(mcu, more):
    (bus,) = attach_board(mcu, boardfile.parse(BOARD.format(name="any") + more)).buses
    mcu.usb.wait()
    return bus


def test_a_blank_board_takes_the_firmware_and_then_an_update(uf2, install):
    pico = Pico(uf2=uf2, timing="quick")
    bus = wire(pico, PICO + BACKLIGHT)
    files = install(pico, "first", PICO + BACKLIGHT)
    assert pico.files() == files and "lib/regfield.mpy" in files

    for line in ("fill #123456", "scene save mine", "scene boot mine", "off"):
        assert pico.console.command(line) == "ok"
    scenes = {path: data for path, data in pico.files().items() if path.startswith("scenes/")}

    files = install(pico, "second", PICO)
    assert pico.files() == files | scenes and "lib/regfield.mpy" not in files
    assert pico.resets == 2  # one after each install, and none by the watchdog
    assert bus.duties() == b"\x12\x34\x56" * 8


@pytest.mark.slow
def test_a_blank_esp32c3_takes_the_firmware_and_then_an_update(esp32c3_image, install):
    c3 = Esp32C3(image=esp32c3_image)
    bus = wire(c3, C3)
    install(c3, "first", C3)
    assert install(c3, "second", C3) == c3.files()
    assert (c3.console.command("fill #123456"), c3.resets) == ("ok", 2)
    assert bus.duties() == b"\x12\x34\x56" * 8


@pytest.mark.slow
def test_nothing_of_the_first_release_stays_but_its_scenes(uf2, install):
    pico = Pico(FIRST_RELEASE | ITS_SCENES, uf2, timing="quick")
    bus = wire(pico, PICO)
    files = install(pico, "new", PICO)
    assert pico.files() == files | ITS_SCENES
    assert bus.duties() == b"\x12\x34\x56" * 8


def test_a_board_with_another_chip_is_left_running_its_own_program(uf2):
    files = {"main.py": b"with open('runs', 'a') as file: file.write('x')"}
    pico = Pico(files, uf2, timing="quick")
    pico.run_until(lambda: b">>> " in pico.console.received)
    with serve(pico) as port, pytest.raises(FlashError, match=r"with RP2040.* for the esp32"):
        flash(boardfile.parse('mcu = "esp32"'), port, timeout=PATIENCE)
    pico.run(500)
    assert pico.files() == files | {"runs": b"xx"}
