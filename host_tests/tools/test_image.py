import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

from lumabus import boardfile, image, paths
from support.bridge import MICROPYTHON

ARCH_CODES = {"rp2040": 4, "rp2350": 7, "esp32": 10, "esp32s2": 10, "esp32s3": 10, "esp32c3": 11}
BUS = "[[lv5239]]\nsclk = 2\nsdata = 4\naddresses = [0]\n"


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("board", boardfile.shipped())
def test_each_shipped_board_builds(tmp_path, board):
    config = boardfile.load(board)
    image.build(board, tmp_path / "out")
    files = tree(tmp_path / "out")
    assert files.pop("board.cfg") == boardfile.seal(config)
    assert files.pop("image.crc").startswith(b"lumabus image 1\n")
    if config["runtime"] == "micropython":
        assert {path for path in files if not path.endswith(".mpy")} == {"main.py"}
    else:
        assert "code.py" in files and "main.py" not in files
        assert {path for path in files if not path.endswith(".py")} == {"settings.toml"}
        assert not any(b"\n@micropython.viper" in source for source in files.values())


@pytest.mark.parametrize("board", boardfile.shipped())
def test_no_module_imports_one_that_was_left_out(board):
    stems = {path.removesuffix(".mpy").removesuffix(".py") for path in image.files(board)}
    for stem in stems - {"board.cfg", "image.crc", "settings.toml"}:
        root = paths.LIB.parent if stem.startswith("lib/") else paths.FIRMWARE
        for node in ast.parse((root / f"{stem}.py").read_text()).body:
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("controller"):
                needed = node.module.replace(".", "/")
                assert {needed, f"{needed}/__init__"} & stems, f"{stem} needs {needed}"


@pytest.mark.parametrize(("mcu", "arch"), ARCH_CODES.items())
def test_kernels_are_machine_code_for_the_mcu(mcu, arch):
    config = boardfile.parse(f'mcu = "{mcu}"\n{BUS}')
    header = bytes([ord("M"), 6, arch << 2 | 3])  # .mpy 6.3
    files = image.files(config)
    kernels = [path for path in files if path.startswith("controller/kernels/")]
    native = [path for path in kernels if Path(path).stem not in ("__init__", "pointers")]
    assert native
    for path in [*native, "lib/lv5239/native.mpy"]:
        assert files[path][:3] == header, path


def test_a_board_gets_no_module_for_what_it_lacks():
    small = image.files(boardfile.parse(f'mcu = "esp32"\n{BUS}'))
    small = [path for path in small if "commands/" not in path]  # which say that it is lacking
    assert not [path for path in small if "lp3933" in path or "lp8545" in path or "pio" in path]
    assert {"lib/lp3933/__init__.mpy", "lib/lp8545/eeprom.mpy"} <= set(image.files("pico"))


def test_a_traceback_on_real_micropython_names_the_file_and_line(tmp_path):
    image.build("pico", tmp_path, arch="host")
    code = "from controller.console import words; words.number('x', 'it')"
    error = subprocess.run([MICROPYTHON, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    path, line = re.findall(r'File "(.*)", line (\d+)', error.stdout + error.stderr)[-1]
    assert path == "controller/console/words.py"
    assert "raise Refused" in (paths.FIRMWARE / path).read_text().splitlines()[int(line) - 1]


def test_building_again_leaves_exactly_the_new_image_and_the_users_scenes(tmp_path):
    image.build("pico", tmp_path)
    (tmp_path / "scenes").mkdir()
    (tmp_path / "scenes/win").write_bytes(b"mine")
    other = boardfile.parse(f'mcu = "rp2040"\nruntime = "circuitpython"\n{BUS}')
    image.build(other, tmp_path)
    assert tree(tmp_path) == image.files(other) | {"scenes/win": b"mine"}
    assert not (tmp_path / "lib/lp8545").exists()


def test_the_linked_firmware_of_the_first_release_is_removed_and_plain_is_accepted(tmp_path):
    for name in ("board.cfg", "controller.mpy", "controller.txt"):
        (tmp_path / name).write_bytes(b"old")
    subprocess.run([sys.executable, "-m", "lumabus.image", "pico", tmp_path, "--plain"], check=True)
    assert tree(tmp_path) == image.files("pico") == image.files("pico", plain=True)


def test_a_folder_that_is_not_an_image_is_left_alone(tmp_path):
    (tmp_path / "main.py").write_text("mine")
    with pytest.raises(image.ImageError, match="not an image"):
        image.build("pico", tmp_path)
    assert tree(tmp_path) == {"main.py": b"mine"}


def test_a_module_that_does_not_compile_is_named_and_nothing_is_written(tmp_path, monkeypatch):
    (tmp_path / "firmware/controller").mkdir(parents=True)
    (tmp_path / "firmware/controller/broken.py").write_text("def (")
    config = boardfile.load("pico")
    monkeypatch.setattr(paths, "FIRMWARE", tmp_path / "firmware")
    with pytest.raises(image.ImageError, match=r"(?s)controller/broken\.py.*SyntaxError"):
        image.build(config, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_image_holds_the_app_as_utf_8_and_the_cues(tmp_path):
    (tmp_path / "mine.py").write_text("NAME = 'caf\xe9'\ndef setup(board): pass\n", "utf-16")
    (tmp_path / "Win.txt").write_text("fill red")
    config = boardfile.parse(f'mcu = "rp2040"\napp = "mine.py"\nfiles = "Win.txt"\n{BUS}', tmp_path)
    files = image.files(config)
    assert files["app/mine.py"].startswith("NAME = 'caf\xe9'\n".encode())
    assert b"files/win.cue" in files["image.crc"] and "files/win.cue" in files
