"""Type checks lib/ and firmware/ against the stubs of each runtime: `make typecheck`."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Whatever is not listed here is checked against the RP2 port of MicroPython.
ESP32 = ["firmware/**/esp32*.py"]
CIRCUITPYTHON = [
    "firmware/boot.py",
    "firmware/code.py",
    "firmware/**/circuitpython*.py",
    "lib/lv5239/rp2pio.py",
]

_OPTIONS = [
    "--config-file=",
    "--no-site-packages",
    "--explicit-package-bases",
    "--follow-imports=silent",
    "--disallow-untyped-defs",
    "--no-error-summary",
]
# Viper's types are built into its compiler, and the bus library is imported only where it exists.
_EXPECTED = re.compile(r'Name "(ptr8|ptr16|ptr32|uint)" is not defined|"adafruit_bus_device')


def errors(files: Iterable[Path], stubs: Path) -> list[str]:
    """Return mypy's errors in `files`, with nothing to import but device code and `stubs`."""
    names = sorted(map(str, files))
    command = [sys.executable, "-m", "mypy", *_OPTIONS, f"--cache-dir=.mypy_cache/{stubs.name}"]
    if (stubs / "stdlib").is_dir():  # MicroPython's own time, os, sys and the rest
        command.append(f"--custom-typeshed-dir={stubs}")
    environment = os.environ | {"MYPYPATH": os.pathsep.join([str(stubs), "lib", "firmware"])}
    mypy = subprocess.run(
        [*command, *names], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    if mypy.returncode > 1 or mypy.stderr:
        return [mypy.stdout + mypy.stderr]
    return [  # The stubs are written for Pyright, and have errors of their own under mypy.
        line
        for line in mypy.stdout.splitlines()
        if ": error:" in line and ".pyi:" not in line and not _EXPECTED.search(line)
    ]


def main(stubs: Path) -> bool:
    esp32, circuitpython = _glob(ESP32), _glob(CIRCUITPYTHON)
    rp2 = _glob(["lib/**/*.py", "firmware/**/*.py"]) - esp32 - circuitpython
    passed = True
    for port, files in {"rp2": rp2, "esp32": esp32, "circuitpython": circuitpython}.items():
        found = errors(files, stubs / port) if files else []
        print(*found, f"{port}: {len(found)} errors in {len(files)} files", sep="\n")
        passed = passed and not found
    return passed


def _glob(patterns: list[str]) -> set[Path]:
    return {path.relative_to(ROOT) for pattern in patterns for path in ROOT.glob(pattern)}


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]).resolve()))
