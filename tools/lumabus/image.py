"""Builds exactly the files that go on a board's filesystem."""

import functools
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase
from pathlib import Path

import mpy_cross

from lumabus import boardfile, paths, shrink
from lumabus.boardfile import Board, Config
from lumabus.boardfile.mcus import MCUS
from lumabus.errors import LumabusError
from lumabus.install import CONFIG, DRIVERS, STARTERS, Folder, install

# What tests, the bench and the REPL can still reach by name, once the firmware is one module.
_EXPORTS = (
    "controller.loop:Controller",
    "controller.commands:COMMANDS",
    "controller.runtimes.framers:ready_framer",
)
_INTERFACE = (
    "step run running close"  # of a controller
    " read write has_repl"  # of a link
    " name root ticks_ms idle output input spi i2c framer links start_watchdog feed_watchdog"
    " reset_cause serial_number heap_free"  # of a runtime
)
_FRAMERS = {
    "viper": ("lv5239.viper:ViperTwoWire",),
    "pins": ("lv5239.pins:PinTwoWire", "lv5239.pins:PinThreeWire"),
    "spi": ("lv5239.spi:SpiTwoWire", "lv5239.spi:SpiThreeWire"),
}
# The firmware writes `LV5239.records` itself. These are called by syntax, or share a common name,
# so no search can tell that they are unused.
_NOT_CALLED = (
    *(f"lv5239:LV5239.{name}" for name in ("__len__", "__getitem__", "__setitem__", "fill")),
    "lv5239.chip:Chip.write",
)
# The firmware's pins and buses come from `machine`, so none is shaped like CircuitPython's.
_FACTS = {
    "hasattr(_, 'try_lock')": False,
    "hasattr(_, 'switch_to_output')": False,
    "hasattr(_, '__setattr__')": True,
}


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
    for name in set(STARTERS) - set(contents):  # from an image for the other runtime
        (out_dir / name).unlink(missing_ok=True)
    return [out_dir / path for path in contents]


def files(board: Board, *, arch: str | None = None, plain: bool = False) -> dict[str, bytes]:
    """Return a board's image by path. `arch` replaces the mcu's; "host" is this computer's.

    A `plain` image is not shrunk: it takes more RAM, and its tracebacks have names and lines.
    """
    config = boardfile.resolve(board)
    unused = _unused(config, arch)
    everything = {path: source.read_text(encoding="utf-8") for path, source in _sources()}
    sources = {path: text for path, text in everything.items() if not _matches(path, unused)}
    march = arch or MCUS[config["mcu"]].arch
    if config["runtime"] != "micropython":
        contents = {path: text.encode() for path, text in sources.items()}
    elif plain:
        contents = _compile_all(sources, march, plain)
    else:
        try:
            contents = _shrunk(sources, _program(everything, config, arch), march)
        except shrink.ShrinkError as error:
            raise ImageError(f"cannot shrink the firmware: {error}") from None
    return {CONFIG: boardfile.seal(config), **contents}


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


def _matches(path: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(path, pattern) for pattern in patterns)


def _is_kernel(path: str) -> bool:
    folder, _, name = path.rpartition("/")
    return folder == "controller/kernels" and name not in ("__init__.py", "pointers.py")


def _program(everything: dict[str, str], config: Config, arch: str | None) -> shrink.Program:
    """Describe the firmware of one board, with the drivers that it uses."""
    unused = [*_unused(config, arch), "*/busio.py"]
    platform = "rp2" if config["mcu"].startswith("rp") else "esp32"
    framers = {bus["framer"] for bus in config["lv5239"]}
    if arch == "host":  # all of the joined module runs at its import, and these need a board
        unused += ["*/micropython.py", "*/rp2.py", "*/esp32.py", "*/links/[cu]*"]
        platform, framers = "host", {"pins", "spi"}
    modules = {path: path.removeprefix("lib/") for path in everything if path not in STARTERS}
    return shrink.Program(
        sources=tuple((module, everything[path]) for path, module in modules.items()),
        entry="controller.runtimes:start",
        module="controller",
        exports=_EXPORTS,
        interface=tuple(_INTERFACE.split()),
        viper=tuple(filter(_is_kernel, modules)),
        left_out=tuple(module for path, module in modules.items() if _matches(path, unused)),
        unused=(
            *_NOT_CALLED,
            *(n for kind in sorted({*_FRAMERS} - framers) for n in _FRAMERS[kind]),
        ),
        facts=(*_FACTS.items(), ("sys.platform", platform)),
    )


def _shrunk(sources: dict[str, str], program: shrink.Program, arch: str) -> dict[str, bytes]:
    """The firmware gets its own copy of the drivers. Those in lib/ are for the user's programs."""
    linked = _link(program)
    main = sources["main.py"].replace("from controller.runtimes import", "from controller import")
    drivers = {p: shrink.slim(p, text) for p, text in sources.items() if p.startswith("lib/")}
    contents = _compile_all({"main.py": main, "controller.py": linked.source, **drivers}, arch)
    contents["controller.mpy"] = linked.finish(contents["controller.mpy"])
    return contents | {"controller.txt": linked.messages}


_link = functools.cache(shrink.link)


def _compile_all(sources: dict[str, str], arch: str, plain: bool = False) -> dict[str, bytes]:
    with ThreadPoolExecutor() as pool:
        return dict(pool.map(functools.partial(_compile, arch, plain), sources, sources.values()))


@functools.cache
def _compile(arch: str, plain: bool, path: str, source: str) -> tuple[str, bytes]:
    if path in STARTERS:  # MicroPython runs main.py only as source.
        return path, source.encode()
    name = path.removeprefix("lib/")
    if not plain:  # a traceback names the module instead of the file, which saves a string
        name = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    options = [f"-march={arch}", "-s", name, "-O0" if plain else "-O3"]
    if _is_kernel(path):
        options += ["-X", "emit=viper"]
    pipe = subprocess.PIPE
    process = mpy_cross.run(*options, "-", stdin=pipe, stdout=pipe, stderr=pipe)
    compiled, complaint = process.communicate(source.encode())
    if process.returncode:
        reason = (complaint or compiled).decode(errors="replace").strip()
        raise ImageError(f"mpy-cross cannot compile {path} for {arch}: {reason}")
    return path.removesuffix(".py") + ".mpy", compiled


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
