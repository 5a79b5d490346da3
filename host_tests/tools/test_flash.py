"""Installing without a board. emulator/test_flash.py goes through the real mpremote."""

import pytest
from click.testing import CliRunner

from lumabus import boardfile, image
from lumabus.cli import main
from lumabus.errors import LumabusError
from lumabus.flash import FlashError, copy_to_drive, identity
from lumabus.install import Folder, install

CIRCUITPYTHON = 'name = "sign"\nmcu = "rp2040"\nruntime = "circuitpython"'
BANNER = "Adafruit CircuitPython {} on 2023-09-12; {}\r\nBoard ID:a_board\r\n"
OLD = {"board.cfg": b"1", "main.py": b"m", "controller/a.mpy": b"a", "controller/b.mpy": b"b"}


@pytest.fixture
def drive(tmp_path):
    root = tmp_path / "CIRCUITPY"
    root.mkdir()
    (root / "boot_out.txt").write_text(BANNER.format("8.2.6", "Raspberry Pi Pico with rp2040"))
    return root


def test_only_what_differs_is_copied_and_main_goes_last(tmp_path):
    install(OLD, Folder(tmp_path))
    seen = []
    install(OLD | {"controller/b.mpy": b"new"}, Folder(tmp_path), lambda *step: seen.append(step))
    assert seen == [("controller/b.mpy", 0, 4), ("main.py", 3, 4), ("verifying", 4, 4)]


def test_a_source_file_that_would_hide_a_module_goes_and_the_users_boot_py_stays(tmp_path):
    install(OLD | {"controller/a.py": b"", "lib/lv5239/__init__.py": b""}, Folder(tmp_path))
    (tmp_path / "boot.py").write_text("import network")
    install(OLD, Folder(tmp_path))
    left = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*")}
    assert left == {*OLD, "controller", "boot.py"}


def test_a_copy_that_is_cut_short_starts_nothing_and_can_be_finished(tmp_path):
    class Unplugged(Folder):
        def write(self, path, data):
            raise OSError

    install(OLD, Folder(tmp_path))
    new = OLD | {"controller/b.mpy": b"new"}
    with pytest.raises(OSError):
        install(new, Unplugged(tmp_path))
    assert not (tmp_path / "main.py").exists()
    install(new, Folder(tmp_path))
    assert {path: (tmp_path / path).read_bytes() for path in new} == new


def test_a_file_that_does_not_read_back_is_reported(tmp_path):
    class Worn(Folder):
        def write(self, path, data):
            super().write(path, data.replace(b"b", b"?"))

    with pytest.raises(LumabusError, match=r"controller/b\.mpy did not read back"):
        install(OLD, Worn(tmp_path))


def test_the_command_copies_to_a_drive_and_keeps_what_is_the_users(drive, tmp_path):
    (drive / "lib").mkdir()
    for name in ("code.py", "lib/neopixel.mpy"):
        (drive / name).write_text("mine")
    (tmp_path / "sign.toml").write_text(CIRCUITPYTHON)
    for _ in range(2):
        arguments = ["flash", "--board", str(tmp_path / "sign.toml"), "--drive", str(drive)]
        assert CliRunner().invoke(main, arguments).exit_code == 0
    files = image.files(boardfile.parse(CIRCUITPYTHON))
    assert {path: (drive / path).read_bytes() for path in files} == files
    assert (drive / "code.py.bak").read_text() == (drive / "lib/neopixel.mpy").read_text() == "mine"


@pytest.mark.parametrize(
    ("banner", "reason"),
    [
        ("a memory stick", "not a CIRCUITPY drive"),
        (BANNER.format("7.3.3", "Pico with rp2040"), "install 8.2.6 or later"),
        (BANNER.format("9.2.0", "Feather with ESP32S3"), "sign is for the rp2040"),
    ],
)
def test_the_wrong_drive_is_left_alone(drive, banner, reason):
    (drive / "boot_out.txt").write_text(banner)
    with pytest.raises(FlashError, match=reason):
        copy_to_drive(boardfile.parse(CIRCUITPYTHON), drive)
    assert [path.name for path in drive.iterdir()] == ["boot_out.txt"]


MACHINES = {
    "Raspberry Pi Pico W with RP2040": "rp2040",
    "Raspberry Pi Pico2 with RP2350": "rp2350",
    "Generic ESP32 module with ESP32": "esp32",
    "TinyPICO with ESP32-PICO-D4": "esp32",
    "Generic ESP32S2 module with ESP32S2": "esp32s2",
    "Generic ESP32S3 module with Octal-SPIRAM with ESP32S3": "esp32s3",
    "LOLIN_C3_MINI with ESP32-C3FH4": "esp32c3",
    "ESP32C6 module with ESP32C6": None,
    "PYBv1.1 with STM32F405RG": None,
}


@pytest.mark.parametrize("machine", MACHINES)
def test_a_board_takes_only_the_image_for_its_chip(machine):
    for mcu in filter(None, MACHINES.values()):
        config = boardfile.parse(f'mcu = "{mcu}"')
        if mcu == MACHINES[machine]:
            identity.check(config, "micropython", (1, 25, 0), machine)
        else:
            with pytest.raises(FlashError, match=f"is for the {mcu}"):
                identity.check(config, "micropython", (1, 25, 0), machine)


def test_a_micropython_that_cannot_run_the_image_is_refused():
    config, machine = boardfile.parse('mcu = "rp2350"'), "Pico2 with RP2350"
    with pytest.raises(FlashError, match=r"MicroPython 1\.24\.1; install 1\.25 or later"):
        identity.check(config, "micropython", (1, 24, 1), machine)
    with pytest.raises(FlashError, match="runs CircuitPython"):
        identity.check(config, "circuitpython", (9, 2, 0), machine)
    identity.check_mpy(config, 7 << 10 | 3 << 8 | 6)
    for mpy in (11 << 10 | 3 << 8 | 6, 7 << 10 | 7):  # the RISC-V build, and a future format
        with pytest.raises(FlashError, match="cannot load"):
            identity.check_mpy(config, mpy)


def test_a_missing_port_is_one_line_and_its_exit_code(tmp_path):
    result = CliRunner().invoke(main, ["flash", "--port", str(tmp_path / "ttyACM9")])
    assert (result.exit_code, result.output.count("\n")) == (3, 1)
    assert "cannot open" in result.output
