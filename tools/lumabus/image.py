"""Builds exactly the files that go on a board's filesystem."""

import functools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from pathlib import Path

import mpy_cross

from lumabus import boardfile, extras, paths
from lumabus.boardfile import Board, Config
from lumabus.boardfile.mcus import MCUS
from lumabus.errors import LumabusError
from lumabus.install import CONFIG, DRIVERS, STARTERS, Folder, install
from lumabus.ownership import with_manifest

# Its Python stack is 1536 bytes by default, too little for a line that an app or a cue runs.
_CIRCUITPYTHON_SETTINGS = b"CIRCUITPY_PYSTACK_SIZE = 4096\n"
_NOT_VIPER = ["__init__.py", "pointers.py", "*_thumb.py"]


class ImageError(LumabusError):
    """An image cannot be built."""


def build(
    board: Board, out_dir: str | Path, *, arch: str | None = None, plain: bool = False
) -> list[Path]:
    """Write a board's image into a folder that is new, empty or an earlier image."""
    out_dir = Path(out_dir)
    contents = files(board, arch=arch, plain=plain)
    if out_dir.exists() and not (out_dir / CONFIG).is_file() and any(out_dir.iterdir()):
        raise ImageError(f"{out_dir} holds files that are not an image; name an empty folder")
    install(contents, Folder(out_dir))
    return [out_dir / path for path in contents]


def files(board: Board, *, arch: str | None = None, plain: bool = False) -> dict[str, bytes]:
    """Return a board's image by path. `arch` replaces the mcu's; "host" is this computer's.

    `plain` changes nothing: every image is the source as written, module by module.
    """
    config = boardfile.resolve(board)
    added = extras.checked_files(config)
    unused = _unused(config, arch)
    contents = {path: file.read_bytes() for path, file in _sources() if not _matches(path, unused)}
    if config["runtime"] == "micropython":
        compile_one = functools.partial(_compile, arch or MCUS[config["mcu"]].arch)
        with ThreadPoolExecutor() as pool:
            contents = dict(pool.map(compile_one, contents, contents.values()))
    else:
        contents["settings.toml"] = _CIRCUITPYTHON_SETTINGS
    return with_manifest({CONFIG: boardfile.seal(config), **contents, **added})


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
        "main.py */native.py */viper.py */micropython* */copy.py */stdio.py": micropython,
        "*/links/console.py": micropython,
        "boot.py code.py *circuitpython* */changes.py": not micropython,
        "*/rp2.py": micropython and rp2,
        "*_thumb.py": thumb,
        "*/esp32*": micropython and not rp2,
        "*/usb* */cdc.py": micropython and links["usb"],
        "*/uart.py": micropython and links["uart"],
        "*/program.py": pio,
        "*/pio.py": pio and micropython,
        "*/rp2pio.py": pio and not micropython,
        "lib/lp3933* */chips/lp3933*": config["lp3933"],
        "lib/lp8545* */chips/lp8545*": config["lp8545"],
        "*/regfield.py controller/chips/*": config["lp3933"] or config["lp8545"],
    }
    return [
        pattern for patterns, used in needed.items() if not used for pattern in patterns.split()
    ]


def _matches(path: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(path, pattern) for pattern in patterns)


def _is_kernel(path: str) -> bool:
    folder, _, name = path.rpartition("/")
    return folder == "controller/kernels" and not _matches(name, _NOT_VIPER)


@functools.cache
def _compile(arch: str, path: str, source: bytes) -> tuple[str, bytes]:
    if path in STARTERS:  # MicroPython runs main.py only as source.
        return path, source
    options = [f"-march={arch}", "-s", path.removeprefix("lib/")]
    if _is_kernel(path):
        options += ["-X", "emit=viper"]
    # Through files, because on Windows its stdin and stdout change line endings.
    with tempfile.TemporaryDirectory() as folder:
        given, compiled = Path(folder, "in.py"), Path(folder, "out.mpy")
        given.write_bytes(source)
        process = mpy_cross.run(
            *options,
            "-o",
            str(compiled),
            str(given),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        complaint = process.communicate()[0].decode(errors="replace").replace(str(given), path)
        if process.returncode:
            raise ImageError(f"mpy-cross cannot compile {path} for {arch}: {complaint.strip()}")
        return path.removesuffix(".py") + ".mpy", compiled.read_bytes()


def _main(board: str, out_dir: str, *flags: str) -> None:
    if set(flags) - {"--plain"}:
        sys.exit("Usage: python -m lumabus.image BOARD OUT_DIR [--plain]")
    try:
        written = build(board, out_dir, plain=bool(flags))
    except (LumabusError, OSError) as error:
        sys.exit(f"Error: {error}")
    size = sum(path.stat().st_size for path in written)
    print(f"{out_dir}: {len(written)} files, {size / 1000:.0f} kB")


if __name__ == "__main__":
    _main(*sys.argv[1:])
