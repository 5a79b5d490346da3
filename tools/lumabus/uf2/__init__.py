"""One file for the boot drive of an RP2040 or RP2350: MicroPython, and a board's image."""

import re
from dataclasses import dataclass
from pathlib import Path

from lumabus import boardfile, frozen, image, official
from lumabus.boardfile import Board, Config
from lumabus.errors import InputError
from lumabus.uf2 import binary_info, blocks, drive

FAMILIES = {"rp2040": blocks.RP2040, "rp2350": blocks.RP2350_ARM}

_DRIVE_NAME = "MicroPython"
_OLDEST = (1, 25)
_SMALLEST_DRIVE = 16 * blocks.SECTOR


@dataclass(frozen=True)
class _MicroPython:
    flash: bytearray
    drive: slice
    preamble: bytes  # blocks that must come first, as they are


def build(board: Board, micropython: str | Path | None = None) -> bytes:
    """Return the UF2 file. Without a local `micropython` image, the pinned one is downloaded.

    It writes every sector up to the end of the filesystem, so nothing of an older one is left.
    """
    config = boardfile.resolve(board)
    _check_board(config)
    files = image.files(config)
    path = Path(micropython) if micropython else _pinned(config["mcu"])
    try:
        base = _load(path, config["mcu"])
    except InputError as error:
        raise InputError(f"cannot use {path}: {error}") from None
    files = frozen.remainder(files, frozen.find_index(base.flash[: base.drive.start]))
    flash = base.flash.ljust(base.drive.stop, blocks.ERASED)
    flash[base.drive] = drive.make(files, base.drive.stop - base.drive.start)
    return base.preamble + blocks.write(flash, FAMILIES[config["mcu"]])


def _check_board(config: Config) -> None:
    if config["mcu"] not in FAMILIES:
        raise InputError(
            f"a UF2 file is for an RP2040 or RP2350, and {config['name']} is for the "
            f"{config['mcu']}; use `lumabus flash`"
        )
    if config["runtime"] != "micropython":
        raise InputError(
            f"a UF2 file holds MicroPython, and {config['name']} is for CircuitPython; "
            "install CircuitPython, then use `lumabus flash`"
        )


def _pinned(mcu: str) -> Path:
    pinned = official.UF2[mcu]
    return pinned.path if pinned.cached else official.download(pinned)


def _load(path: Path, mcu: str) -> _MicroPython:
    try:
        with open(path, "rb") as file:
            data = file.read(blocks.LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(error.strerror) from None
    if len(data) > blocks.LARGEST_FILE:
        raise InputError(f"it holds more than {blocks.LARGEST_FLASH >> 20} MB of flash")
    found = list(blocks.read(data))
    ours = [block for block in found if block.family == FAMILIES[mcu]]
    if not ours:
        names = (blocks.FAMILY_NAMES.get(block.family or 0) for block in found)
        raise InputError(
            f"it is for {next(filter(None, names), 'another chip')}, and the board file is for "
            f"{blocks.FAMILY_NAMES[FAMILIES[mcu]]}{' on its Arm cores' * (mcu == 'rp2350')}"
        )
    flash = blocks.flatten(ours)
    # Erratum RP2350-E10: that chip's files open with a block of this family.
    preamble = [block.raw for block in found[:1] if block.family == blocks.ABSOLUTE]
    return _MicroPython(flash, _drive_of(flash), b"".join(preamble))


def _drive_of(flash: bytearray) -> slice:
    """Return the place of the filesystem, if this is a MicroPython that can run an image."""
    info = binary_info.read(flash)
    if _DRIVE_NAME not in info.drives:
        raise InputError("it is not MicroPython: its binary info has no drive of that name")
    release = re.match(r"v?([0-9]+)\.([0-9]+)\.", info.version)  # a fork may have any text here
    if release and (int(release[1]), int(release[2])) < _OLDEST:
        raise InputError(f"it is MicroPython {release.string}; use 1.25 or later")
    place = info.drives[_DRIVE_NAME]
    if (
        place.start % blocks.SECTOR
        or place.stop % blocks.SECTOR
        or not 0 < place.start <= place.stop - _SMALLEST_DRIVE
        or place.stop > blocks.LARGEST_FLASH
    ):
        raise InputError("its binary info gives no usable place for the filesystem")
    # Every build has both start-up scripts, and names once more the one that it runs.
    if flash.count(b"_boot_fat.py\0") > flash.count(b"_boot.py\0"):
        raise InputError("it shows its files as a USB drive, so it would erase a littlefs image")
    return place
