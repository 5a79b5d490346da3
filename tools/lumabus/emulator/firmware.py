"""The official firmware images that the emulator runs, pinned by hash."""

import os
from pathlib import Path

from lumabus.errors import InputError, LumabusError
from lumabus.official import MICROPYTHON, UF2, Image, download

__all__ = ["DEFAULT", "IMAGES", "Image", "download", "find", "missing", "require"]

DEFAULT = "micropython"
_CIRCUITPYTHON = "https://adafruit-circuit-python.s3.amazonaws.com/bin/raspberry_pi_pico/en_US/"
# The mask ROM, which Espressif publishes for QEMU.
_QEMU = "https://raw.githubusercontent.com/lcgamboa/qemu/98f1cbda8c214a151a4687eb21dec9daf7f1d0f1/"

IMAGES = {
    DEFAULT: UF2["rp2040"],
    "micropython-1.25": Image(
        MICROPYTHON + "RPI_PICO-20250415-v1.25.0.uf2",
        "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864",
    ),
    "circuitpython": Image(
        _CIRCUITPYTHON + "adafruit-circuitpython-raspberry_pi_pico-en_US-8.2.6.uf2",
        "ecf96f746753b4005d04f0a128b466624e9dc186b938ca8b733c8305aaed7342",
    ),
    "esp32c3": Image(
        MICROPYTHON + "ESP32_GENERIC_C3-20260406-v1.28.0.bin",
        "c749c22b6fe00cb8211a3b227ed6c0ce9babb518fd8f5a661f7496eb878fa895",
    ),
    "esp32c3-rom": Image(
        _QEMU + "pc-bios/esp32c3-rom.bin",
        "0de1e65020e803bea0d7443dca149d61895e01fca3bb9c82d073234eebd73f99",
    ),
}


def find(name: str = DEFAULT) -> Path | None:
    """Where the image is on this machine, or None. PICO_UF2 replaces the default image."""
    if name not in IMAGES:
        raise InputError(f"unknown image {name!r}: choose from {', '.join(IMAGES)}")
    if name == DEFAULT and (local := os.environ.get("PICO_UF2")):
        if not Path(local).is_file():
            raise InputError(f"PICO_UF2 names {local!r}, which is not a file")
        return Path(local)
    return IMAGES[name].path if IMAGES[name].cached else None


def require(name: str = DEFAULT) -> Path:
    """Where the image is, or an error that says how to get it."""
    path = find(name)
    if path is None:
        raise LumabusError(missing(name))
    return path


def missing(name: str = DEFAULT) -> str:
    """What to tell someone who lacks the image."""
    if name == DEFAULT:
        return "no MicroPython image: run `make emulator`, or name a Pico UF2 file in PICO_UF2"
    return f"no {name} image: run `make emulator`, or `python -m lumabus.emulator {name}`"
