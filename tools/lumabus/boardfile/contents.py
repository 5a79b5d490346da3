"""Checks zones and chip settings with the code that will use them on the board."""

from collections.abc import Callable
from typing import Any

from lp3933 import LP3933
from lp8545 import LP8545
from lumabus.boardfile.keys import Config, child, refuse, refuse_unknown, refuse_value
from lumabus.fakes import I2C, SPI, Pin
from lumabus.paths import expose_firmware
from lumabus.printable import printable


def check(config: Config) -> None:
    zone_pixels(config)
    if chip := config["lp3933"]:
        driver = _attempt("lp3933.bits", lambda: LP3933(SPI(), Pin(), bits=chip["bits"]))
        _check_settings("lp3933.settings", driver, chip["settings"])
    if chip := config["lp8545"]:
        driver = LP8545(I2C(), r_iset_kohm=chip["r_iset_kohm"])
        _check_settings("lp8545.settings", driver, chip["settings"])


def pixel_count(config: Config) -> int:
    return 8 * sum(len(bus["addresses"]) for bus in config["lv5239"])


def zone_pixels(config: Config) -> dict[str, list[int]]:
    """Return the pixels of each zone."""
    expose_firmware()
    from controller.console import words as parse
    from controller.errors import Refused

    zones = {}
    for name, text in config["zones"].items():
        try:
            zones[name] = parse.each(parse.pixels(text, pixel_count(config), {}))
        except Refused as error:
            refuse(child("zones", name), printable(error.args[1]))
    return zones


def _check_settings(key: str, driver: Any, settings: Config) -> None:
    refuse_unknown(key, settings, driver.names())
    for name, value in settings.items():
        if not isinstance(value, int | float | str):
            refuse_value(child(key, name), value, str(driver.field(name)))
    _attempt(key, lambda: driver.preset(settings))


def _attempt(key: str, action: Callable[[], Any]) -> Any:
    try:
        return action()
    except ValueError as error:
        refuse(key, printable(str(error)))
