"""Refuses a board that cannot run an image, before anything on it has changed."""

import re

from lumabus.boardfile import Config
from lumabus.boardfile.mcus import MCUS
from lumabus.errors import LumabusError

_OLDEST = {"micropython": (1, 25), "circuitpython": (8, 2, 6)}
_TITLES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}

# sys.implementation._mpy: the format in bits 0-7, its revision in 8-9, the architecture in 10-13.
_MPY_FORMAT = (6, 3)
_MPY_ARCHS = {4: "armv6m", 7: "armv7emsp", 8: "armv7emsp", 10: "xtensawin", 11: "rv32imc"}


class FlashError(LumabusError):
    """The image was not installed, or the board did not start with it."""


def check(config: Config, runtime: str, version: tuple[int, ...], machine: str) -> None:
    """`machine` reads like "Raspberry Pi Pico with RP2040"."""
    title = _TITLES[config["runtime"]]
    if runtime != config["runtime"]:
        raise FlashError(
            f"the board runs {_TITLES.get(runtime, runtime)}, but {config['name']} is for {title}"
        )
    if version < _OLDEST[runtime]:
        raise FlashError(
            f"the board has {title} {_dotted(version)}; "
            f"install {_dotted(_OLDEST[runtime])} or later first"
        )
    chip = machine.rpartition(" with ")[2].lower().replace("-", "")
    family = re.match(r"rp\d+|esp32([schp]\d+)?", chip)
    if not family or family[0] != config["mcu"]:
        raise FlashError(
            f"the board is a {machine}, but {config['name']} is for the {config['mcu']}; "
            "choose a board file for this chip"
        )


def check_mpy(config: Config, mpy: int) -> None:
    arch = MCUS[config["mcu"]].arch
    if (mpy & 0xFF, mpy >> 8 & 3) != _MPY_FORMAT or _MPY_ARCHS.get(mpy >> 10 & 0xF) != arch:
        raise FlashError(
            f"the board's MicroPython cannot load .mpy {_dotted(_MPY_FORMAT)} files for {arch}; "
            f"install the standard build of MicroPython 1.28 for the {config['mcu']}"
        )


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
