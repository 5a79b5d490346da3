import json
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import controller
from lumabus import image
from lumabus.install import DRIVERS

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
MODULES = {path.relative_to(ROOT / "lib").as_posix() for path in (ROOT / "lib").rglob("*.py")}


def test_package_json_lists_every_driver_module():
    package = json.loads((ROOT / "package.json").read_text())
    assert dict(package["urls"]) == {module: f"lib/{module}" for module in MODULES}
    assert package["version"] == PROJECT["version"] == controller.VERSION


def test_the_manifest_freezes_every_driver_module():
    frozen, described = set(), {}

    def package(name, base_path):
        base = ROOT / base_path
        frozen.update(path.relative_to(base).as_posix() for path in (base / name).rglob("*.py"))

    def module(name, base_path):
        assert (ROOT / base_path / name).is_file()
        frozen.add(name)

    functions = {"metadata": described.update, "package": package, "module": module}
    runpy.run_path(str(ROOT / "manifest.py"), functions)
    assert frozen == MODULES
    assert described["version"] == PROJECT["version"]


@pytest.mark.parametrize("module", ["native", "pio"])
def test_the_drivers_viper_code_does_not_mind_how_the_manifest_aligns_it(module):
    """Frozen for an RP2040, `ldr r, [pc]` may misread; viper's one is for a wrong call's error."""
    code = image.files("pico_fast")[f"lib/lv5239/{module}.mpy"]
    assert len(re.findall(rb"\x00[\x48-\x4f]\x01\xe0", code)) == 1


def test_images_know_every_driver():
    assert set(DRIVERS) == {Path(module).parts[0].removesuffix(".py") for module in MODULES}


def test_the_lock_pins_every_dependency_and_names_no_place():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = [re.fullmatch(r"([\w-]+)==[\w.]+( ; [^/]*)?", line) for line in lines if line[0] != "#"]
    assert all(pins)
    extras = [item for extra in PROJECT["optional-dependencies"].values() for item in extra]
    needed = {re.match(r"[\w-]+", item)[0].lower() for item in PROJECT["dependencies"] + extras}
    assert needed - {pin[1] for pin in pins} == {"lumabus"}


@pytest.fixture
def run_from_wheel(wheel_environment, tmp_path):
    def run(*arguments, stdin=""):
        return subprocess.check_output(
            [sys.executable, "-S", *arguments],
            cwd=tmp_path,
            env=wheel_environment,
            input=stdin,
            text=True,
        )

    return run


def test_the_wheel_simulates(run_from_wheel):
    assert run_from_wheel("-m", "lumabus", "sim", stdin="set 0 red\nget 0\n") == "ok\nok #ff0000\n"


def test_the_wheel_holds_the_drivers_and_a_whole_image(run_from_wheel):
    code = "import lv5239, lp3933, lp8545, lumabus.cli.flash, lumabus.image as image\n"
    code += "print(*image.files('pico'))"
    assert run_from_wheel("-c", code).split() == list(image.files("pico"))
