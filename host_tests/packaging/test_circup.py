"""The real circup, offline, with a folder for the board and our bundle in its cache."""

import json
import os
import runpy
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest

import controller

ROOT = Path(__file__).parents[2]

pytestmark = [
    pytest.mark.skipif(not find_spec("circup"), reason="circup is not installed"),
    pytest.mark.skipif(sys.platform != "linux", reason="circup's cache is moved the Linux way"),
]


@pytest.fixture
def circup(tmp_path):
    cache, board = tmp_path / "circup", tmp_path / "CIRCUITPY"
    bundle = runpy.run_path(str(ROOT / "tools/circup_bundle.py"))["build"](tmp_path)
    zipfile.ZipFile(bundle).extractall(cache / "owner/lumabus-py")
    (cache / "bundle_config.json").write_text(json.dumps({"ours": "owner/lumabus"}))
    (cache / "circup.json").write_text(json.dumps({"owner/lumabus": [controller.VERSION]}))
    (board / "lib").mkdir(parents=True)
    (board / "boot_out.txt").write_text(
        "Adafruit CircuitPython 9.2.8 on 2025-05-28; Raspberry Pi Pico with rp2040\n"
        "Board ID:raspberry_pi_pico\n"
    )

    def run(*arguments):
        program = [sys.executable, "-c", "import circup; circup.main()"]
        return subprocess.check_output(
            [*program, "--offline", "--path", str(board), *arguments],
            cwd=ROOT,
            env=os.environ | {"XDG_DATA_HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)},
            text=True,
        )

    run.lib = board / "lib"
    return run


def modules(lib):
    return {path.relative_to(lib) for path in lib.rglob("*.py")}


def test_the_bundle_installs_each_driver_with_what_it_needs(circup):
    circup("install", "lv5239", "lp3933", "lp8545")
    assert modules(circup.lib) == modules(ROOT / "lib")
    assert f"lv5239=={controller.VERSION}" in circup("freeze")


def test_a_checkout_installs_by_the_command_in_the_manual(circup):
    lines = (ROOT / "docs/install.md").read_text().splitlines()
    (command,) = [line for line in lines if line.startswith("circup install lib/")]
    circup(*command.split()[1:])
    assert modules(circup.lib) == modules(ROOT / "lib")
