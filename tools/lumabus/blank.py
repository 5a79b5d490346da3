"""Boards with no MicroPython yet: an RP2's boot drive, and what to run for an ESP32."""

import contextlib
import os
import re
from pathlib import Path

from lumabus import drives, official, ports, uf2
from lumabus.boardfile import Config
from lumabus.errors import InputError, LumabusError, PortError
from lumabus.install import Progress

_INFO = "INFO_UF2.TXT"
_MOST_INFO_BYTES = 1024
_BOARD_IDS = {"RPI-RP2": "rp2040", "RP2350": "rp2350"}
_CHUNK_BYTES = 64 << 10

# MicroPython's board, and the address for its image.
_ESP32 = {
    "esp32": ("ESP32_GENERIC", "0x1000"),
    "esp32s2": ("ESP32_GENERIC_S2", "0x1000"),
    "esp32s3": ("ESP32_GENERIC_S3", "0"),
    "esp32c3": ("ESP32_GENERIC_C3", "0"),
}


def boot_drive(config: Config, port: str | None, drive: str | Path | None) -> Path | None:
    """Return the boot drive that a flash is meant for, or None if it is meant for a serial port."""
    if drive:
        root = drives.root(drive)
        if not _mcu_of(root):
            raise InputError(f"{root} is not the boot drive of an RP2040 or RP2350")
    elif port or config["mcu"] not in uf2.FAMILIES:
        return None
    else:
        places = [place for place in _mounted() if _mcu_of(place)]
        if not places:
            return None
        if len(places) > 1:
            found = ", ".join(map(str, places))
            raise PortError(f"more than one boot drive found; choose with --drive: {found}")
        (root,) = places
        if any(map(ports.could_be_board, ports.attached())):  # this erases, so do not guess
            raise PortError(
                f"more than one board found; choose with --port, or with --drive {root}"
            )
    if (mcu := _mcu_of(root)) != config["mcu"]:
        raise InputError(
            f"{root} is an {mcu}, but {config['name']} is for the {config['mcu']}; "
            "choose a board file for this chip"
        )
    return root


def copy_uf2(
    config: Config,
    root: Path,
    micropython: str | Path | None = None,
    progress: Progress | None = None,
) -> None:
    """Replace all that is on the board with MicroPython and the image. It restarts by itself."""
    data = uf2.build(config, micropython)
    *most, last = range(0, len(data), _CHUNK_BYTES)
    whole = False
    try:
        with open(root / "lumabus.uf2", "wb") as file:
            for start in most:
                if progress:
                    progress("writing the flash", start, len(data))
                file.write(data[start : start + _CHUNK_BYTES])
                file.flush()
                os.fsync(file.fileno())
            whole = True  # the drive vanishes with the last block, which may look like a failure
            file.write(data[last:])
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        if not whole:
            raise LumabusError(
                f"cannot write to {root}: {error.strerror}; "
                "plug the board in again with BOOTSEL held, and flash again"
            ) from None


def advice(config: Config, port: str | None = None) -> str:
    """Say exactly how to give this board MicroPython."""
    if config["mcu"] not in _ESP32:
        return "If the board is blank, hold its BOOTSEL button as you plug it in, and flash again."
    board, address = _ESP32[config["mcu"]]
    name = f"{board}-{official.RELEASE}.bin"
    esptool = f"esptool --chip {config['mcu']}" + (f" --port {port}" if port else "")
    return (
        "If the board is blank, run these, which erase it. Then reset it, and flash again.\n"
        '  pip install "esptool>=5"\n'
        f"  curl -fLO {official.MICROPYTHON}{name}\n"
        f"  {esptool} erase-flash\n"
        f"  {esptool} write-flash {address} {name}"
    )


def _mounted() -> list[Path]:
    return drives.mounted("RP*")


def _mcu_of(root: Path) -> str | None:
    with contextlib.suppress(OSError), open(root / _INFO, "rb") as file:
        found = re.search(rb"^Board-ID: *([\w-]+)", file.read(_MOST_INFO_BYTES), re.MULTILINE)
        return _BOARD_IDS.get(found[1].decode()) if found else None
    return None
