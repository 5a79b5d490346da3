"""Builds exactly the files that go on a board's filesystem."""

import functools
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from pathlib import Path

import mpy_cross

from lumabus import boardfile, paths
from lumabus.boardfile import Board, Config
from lumabus.boardfile.mcus import MCUS
from lumabus.errors import LumabusError
from lumabus.install import CONFIG, DRIVERS, STARTERS, Folder, install


class ImageError(LumabusError):
    """An image cannot be built."""


def build(board: Board, out_dir: str | Path, *, arch: str | None = None) -> list[Path]:
    """Write a board's image into a folder that is new, empty or an earlier image."""
    out_dir = Path(out_dir)
    contents = files(board, arch=arch)
    if out_dir.exists() and not (out_dir / CONFIG).is_file() and any(out_dir.iterdir()):
        raise ImageError(f"{out_dir} holds files that are not an image; name an empty folder")
    install(contents, Folder(out_dir))
    for name in set(STARTERS) - set(contents):  # from an image for the other runtime
        (out_dir / name).unlink(missing_ok=True)
    return [out_dir / path for path in contents]


def files(board: Board, *, arch: str | None = None) -> dict[str, bytes]:
    """Return a board's image by path. `arch` replaces the mcu's; "host" is this computer's."""
    config = boardfile.resolve(board)
    unused = _unused(config, arch)
    sources = {
        path: source.read_bytes()
        for path, source in _sources()
        if not any(fnmatchcase(path, pattern) for pattern in unused)
    }
    if config["runtime"] == "micropython":
        compile_one = functools.partial(_compile, arch or MCUS[config["mcu"]].arch)
        with ThreadPoolExecutor() as pool:
            sources = dict(pool.map(compile_one, sources, sources.values()))
    return {CONFIG: boardfile.seal(config), **sources}


def _sources() -> Iterator[tuple[str, Path]]:
    for source in sorted(paths.FIRMWARE.rglob("*.py")):
        yield source.relative_to(paths.FIRMWARE).as_posix(), source
    # Installed, the drivers share their folder with every other package.
    for driver in DRIVERS:
        for source in sorted([*paths.LIB.glob(f"{driver}.py"), *paths.LIB.glob(f"{driver}/*.py")]):
            yield f"lib/{source.relative_to(paths.LIB).as_posix()}", source


def _unused(config: Config, arch: str | None) -> list[str]:
    """Return patterns for the files that this board never imports."""
    micropython, links = config["runtime"] == "micropython", config["links"]
    rp2 = config["mcu"].startswith("rp")
    thumb = micropython and rp2 and arch != "host"
    pio = any(bus["framer"] == "pio" for bus in config["lv5239"])
    needed = {
        "main.py */native.py */viper.py */micropython.py */console.py */stdio.py": micropython,
        "boot.py code.py */circuitpython* */changes.py": not micropython,
        "*/rp2.py": micropython and rp2,
        "*/thumb.py": thumb,
        "*/kernels/bulk.py": not thumb,
        "*/esp32*": micropython and not rp2,
        "*/usb.py */cdc.py": micropython and links["usb"],
        "*/uart.py": micropython and links["uart"],
        "*/program.py": pio,
        "*/pio.py": pio and micropython,
        "*/rp2pio.py": pio and not micropython,
        "*/lp3933*": config["lp3933"],
        "*/lp8545*": config["lp8545"],
        "*/regfield.py controller/chips/*": config["lp3933"] or config["lp8545"],
    }
    return [
        pattern for patterns, used in needed.items() if not used for pattern in patterns.split()
    ]


@functools.cache
def _compile(arch: str, path: str, source: bytes) -> tuple[str, bytes]:
    folder, _, name = path.rpartition("/")
    if not folder:  # MicroPython runs main.py only as source.
        return path, source
    options = [f"-march={arch}", "-s", path.removeprefix("lib/")]
    if folder == "controller/kernels" and name not in ("__init__.py", "pointers.py"):
        options += ["-X", "emit=viper"]
    pipe = subprocess.PIPE
    process = mpy_cross.run(*options, "-", stdin=pipe, stdout=pipe, stderr=pipe)
    compiled, complaint = process.communicate(source)
    if process.returncode:
        reason = (complaint or compiled).decode(errors="replace").strip()
        raise ImageError(f"mpy-cross cannot compile {path} for {arch}: {reason}")
    return path.removesuffix(".py") + ".mpy", compiled


def _main(board: str, out_dir: str) -> None:
    try:
        written = build(board, out_dir)
    except (LumabusError, OSError) as error:
        sys.exit(f"Error: {error}")
    size = sum(path.stat().st_size for path in written)
    print(f"{out_dir}: {len(written)} files, {size / 1000:.0f} kB")


if __name__ == "__main__":
    _main(*sys.argv[1:])
