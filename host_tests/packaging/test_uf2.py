"""`lumabus image`, and `lumabus flash` for a board that has no MicroPython."""

import errno
import functools
import hashlib
import os
import random
import runpy
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from lumabus import blank, boardfile, frozen, image, official, ports, uf2
from lumabus.cli import main
from lumabus.errors import InputError, LumabusError, PortError
from lumabus.install import NoRoomError
from support import uf2_files as fake
from support.uf2_files import DRIVE, RP2040, RP2350, RP2350_RISCV, drop, files_in, program

SIGN = """
mcu = "rp2040"
app = "app.py"
files = ["hello.txt"]
lv5239 = [{ sclk = 2, sdata = 3, addresses = [0] }]
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """An empty folder and cache, a small MicroPython, and nothing to download or attached."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(official, "UF2", {})
    monkeypatch.setattr(ports, "attached", list)
    monkeypatch.setattr(blank, "_mounted", lambda: sorted(tmp_path.glob("RP*")))
    Path("mp.uf2").write_bytes(fake.uf2(program()))


def lumabus(line):
    return CliRunner().invoke(main, line.split())


def flashed(file, family=RP2040):
    flash = bytearray(b"OLD!" * (1 << 19))
    drop(file, flash, family)
    return flash


def test_the_file_holds_micropython_the_firmware_the_app_and_the_cues_and_nothing_older():
    Path("sign.toml").write_text(SIGN)
    Path("app.py").write_text("def setup(board):\n    pass\n")
    Path("hello.txt").write_text("fill red\n")
    assert lumabus("image -b sign.toml --uf2 out/a.uf2 --micropython mp.uf2").exit_code == 0
    flash = flashed(Path("out/a.uf2").read_bytes())
    assert flash.startswith(program()) and flash.find(b"OLD!") == DRIVE.stop
    assert files_in(flash[DRIVE]) == image.files("sign.toml")
    assert {"app/app.py", "files/hello.cue"} < set(files_in(flash[DRIVE]))


def test_the_same_input_gives_the_same_file_even_from_an_earlier_one():
    Path("earlier.uf2").write_bytes(uf2.build("pico_fast", "mp.uf2"))
    assert uf2.build("pico", "earlier.uf2") == uf2.build("pico", "mp.uf2")


def test_an_rp2350_file_keeps_its_opening_block_and_has_its_own_place():
    drive = slice(0x40000, 0x1F0000)
    Path("mp.uf2").write_bytes(base := fake.uf2(program(drive), RP2350))
    file = uf2.build("pico2", "mp.uf2")
    assert file[:512] == base[:512]
    assert files_in(flashed(file, RP2350)[drive]) == image.files("pico2")


@pytest.mark.parametrize(
    ("board", "data", "cause"),
    [
        ("pico", fake.uf2(program(), RP2350), "for an RP2350, and the board file is for an RP2040"),
        ("pico2", fake.uf2(program()), "it is for an RP2040"),
        ("pico2", fake.uf2(program(), RP2350_RISCV), "RISC-V cores, .* its Arm cores"),
        ("pico", fake.uf2(program(), 0xBFDD4EEE), "for another chip"),
        ("pico", b"", "not a UF2 file"),
        ("pico", b"<html>" * 512, "not a UF2 file"),
        ("pico", fake.uf2(program())[:-100], "cut short"),
        ("pico", fake.uf2(program())[:-512], "cut short"),
        ("pico", fake.uf2(program())[:-4] + bytes(4), "block 3 is damaged"),
        ("pico", fake.block(RP2040, fake.RAM, b"", 0, 1), "not a page of the flash"),
        ("pico", fake.uf2(bytes(999)), "no binary info"),
        ("pico", fake.uf2(program()[:0x200]), "binary info is damaged"),
        ("pico", fake.uf2(program(name=b"CircuitPython")), "not MicroPython"),
        ("pico", fake.uf2(program(version=b"v1.24.1")), r"v1\.24\.1; use 1\.25"),
        ("pico", fake.uf2(program(slice(0x13100, 0x93000))), "no usable place"),
        ("pico", fake.uf2(program(slice(0x13000, 0x7000_0000))), "no usable place"),
        ("pico", fake.uf2(program(extra=b"_boot_fat.py\0")), "USB drive"),
        ("esp32", b"", "is for the esp32; use `lumabus flash`"),
        ("pico_circuitpython", b"", "is for CircuitPython"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_used_is_refused_with_its_cause(board, data, cause):
    Path("mp.uf2").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        uf2.build(board, "mp.uf2")


def test_a_damaged_image_is_refused_or_used_but_breaks_nothing(monkeypatch):
    monkeypatch.setattr(image, "files", lambda config: {"main.py": b""})
    rng, config, refused = random.Random(3), boardfile.load("pico"), 0
    for _ in range(200):
        data = bytearray(fake.uf2(program(slice(0x1000, 0x11000))))
        for _ in range(8):
            data[rng.randrange(512, len(data))] ^= 1 << rng.randrange(8)
        Path("mp.uf2").write_bytes(data)
        try:
            uf2.build(config, "mp.uf2")
        except InputError:
            refused += 1
    assert 20 < refused < 200


def test_an_image_that_does_not_fit_says_how_much_it_needs():
    Path("mp.uf2").write_bytes(fake.uf2(program(slice(0x10000, 0x20000))))
    with pytest.raises(NoRoomError, match=r"needs \d{3,} kB, .* has 65 kB"):
        uf2.build("pico", "mp.uf2")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("image", "say what to write"),
        ("image --folder x --micropython mp.uf2", "only for --uf2"),
        ("image --uf2 x.uf2 --micropython none.uf2", "cannot use none.uf2: No such file"),
        ("image --uf2 mp.uf2 --micropython mp.uf2", "another name"),
        ("image --uf2 sign.toml --micropython mp.uf2", "not overwritten"),
        ("image --manifest .", "name an empty folder"),
        ("image --manifest x -b pico_circuitpython", "is for CircuitPython"),
    ],
)
def test_a_mistake_on_the_command_line_changes_nothing(line, cause):
    Path("sign.toml").write_text(SIGN)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = lumabus(line)
    assert result.exit_code == 2 and cause in result.output
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_folder_holds_the_image():
    assert lumabus("image -b esp32c3 --folder out").exit_code == 0
    found = {p.as_posix()[4:]: p.read_bytes() for p in Path("out").rglob("*") if p.is_file()}
    assert found == image.files("esp32c3")


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serves mp.uf2 on the loopback address, as the pinned image."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        digest = hashlib.sha256(Path("mp.uf2").read_bytes()).hexdigest()
        url = f"http://127.0.0.1:{server.server_port}/mp.uf2"
        official.UF2["rp2040"] = official.Image(url, digest)
        yield
        server.shutdown()


def test_the_pinned_image_is_downloaded_once(server):
    expected = uf2.build("pico", "mp.uf2")
    assert uf2.build("pico") == expected
    Path("mp.uf2").unlink()
    assert uf2.build("pico") == expected
    official.UF2["rp2040"].path.write_bytes(b"spoilt")
    with pytest.raises(LumabusError, match="cannot download"):
        uf2.build("pico")


def test_a_download_with_another_hash_is_not_used_or_kept(server):
    Path("mp.uf2").write_bytes(fake.uf2(program(version=b"v1.28.1")))
    result = lumabus("image --uf2 out.uf2")
    assert result.exit_code == 1 and "is pinned" in result.output
    assert not official.UF2["rp2040"].path.exists() and not Path("out.uf2").exists()


def test_a_manifest_freezes_the_images_own_modules_and_none_of_an_earlier_one():
    for board in ("pico_fast", "esp32c3"):
        assert lumabus(f"image -b {board} --manifest frozen").exit_code == 0
    folders = []
    runpy.run_path("frozen/manifest.py", {"freeze": folders.append})
    root = Path("frozen", *folders)
    found = {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*.mpy")}
    modules = {path: data for path, data in image.files("esp32c3").items() if ".mpy" in path}
    assert found == {path.removeprefix("lib/"): data for path, data in modules.items()}


def test_an_rp2040s_machine_code_has_the_label_for_which_it_is_frozen_word_aligned():
    frozen.write_manifest("pico", "frozen")
    for path, header in ("kernels/awa_thumb", b"M\x06\x0f"), ("start", b"M\x06\x00"):
        body = image.files("pico")[f"controller/{path}.mpy"][3:]
        assert Path(f"frozen/modules/controller/{path}.mpy").read_bytes() == header + body


def test_a_frozen_build_gets_only_what_is_not_frozen():
    assert lumabus("image --manifest frozen").exit_code == 0
    module = Path("frozen/modules", f"{frozen.INDEX_MODULE}.py").read_bytes()
    Path("mp.uf2").write_bytes(fake.uf2(program(extra=module)))
    found = files_in(flashed(uf2.build("pico", "mp.uf2"))[DRIVE])
    assert set(found) == {"board.cfg", "main.py", "image.crc"}
    with pytest.raises(
        InputError, match=r"frozen .* lacks .*\.mpy; run `lumabus image --manifest`"
    ):
        uf2.build("pico_fast", "mp.uf2")
    with pytest.raises(InputError, match=r"has another lib/lv5239/chip\.mpy"):
        frozen.remainder({"lib/lv5239/chip.mpy": b"newer"}, frozen.find_index(module))


def plug_in(name="RPI-RP2", board_id="RPI-RP2"):
    Path(name).mkdir()
    Path(name, "INFO_UF2.TXT").write_text(f"UF2 Bootloader v3.0\r\nBoard-ID: {board_id}\r\n")
    return Path(name).resolve()


def test_a_boot_drive_is_found_and_written():
    pico = boardfile.load("pico")
    assert blank.boot_drive(pico, None, None) is None
    plug_in("RPOTHER", "SAMD21G18A-Feather-v0")
    root = plug_in()
    assert blank.boot_drive(pico, "COM3", None) is None
    assert blank.boot_drive(boardfile.load("esp32"), None, None) is None
    assert blank.boot_drive(pico, None, None) == root
    blank.copy_uf2(pico, root, "mp.uf2")
    assert (root / "lumabus.uf2").read_bytes() == uf2.build(pico, "mp.uf2")


def test_a_boot_drive_is_never_guessed(monkeypatch):
    pico, root = boardfile.load("pico"), plug_in("RP2350", "RP2350")
    with pytest.raises(InputError, match="is an rp2350, but pico is for the rp2040"):
        blank.boot_drive(pico, None, None)
    with pytest.raises(InputError, match="not the boot drive"):
        blank.boot_drive(pico, None, ".")
    monkeypatch.setattr(ports, "attached", lambda: [SimpleNamespace(vid=0x2E8A, pid=5)])
    with pytest.raises(PortError, match="more than one board"):
        blank.boot_drive(pico, None, None)
    plug_in()
    with pytest.raises(PortError, match="more than one boot drive"):
        blank.boot_drive(pico, None, None)
    assert blank.boot_drive(boardfile.load("pico2"), None, root) == root


@pytest.mark.parametrize("at_the_end", [False, True])
def test_the_drive_may_vanish_only_with_the_last_block(at_the_end, monkeypatch):
    size = len(uf2.build("pico", "mp.uf2"))

    def fsync(descriptor):
        if os.fstat(descriptor).st_size >= (size if at_the_end else 1):
            raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, "fsync", fsync)
    copy = functools.partial(blank.copy_uf2, boardfile.load("pico"), plug_in(), "mp.uf2")
    if at_the_end:
        copy()
        assert Path("RPI-RP2/lumabus.uf2").stat().st_size == size
    else:
        with pytest.raises(LumabusError, match="Input/output error; plug the board in again"):
            copy()


@pytest.mark.parametrize(
    ("board", "ending"),
    [
        ("esp32", "0x1000 ESP32_GENERIC-20260406-v1.28.0.bin"),
        ("esp32s3", "0 ESP32_GENERIC_S3-20260406-v1.28.0.bin"),
        ("esp32c3", "0 ESP32_GENERIC_C3-20260406-v1.28.0.bin"),
    ],
)
def test_a_blank_esp32_is_told_what_to_run(board, ending):
    *_, download, erase, write = blank.advice(boardfile.load(board), "COM4").split("\n  ")
    assert download.endswith(f"/{ending.split()[1]}")
    assert erase == f"esptool --chip {board} --port COM4 erase-flash"
    assert write == f"esptool --chip {board} --port COM4 write-flash {ending}"
