"""Checks chip settings with the code that will use them on the board."""

from collections.abc import Callable
from typing import Any

from lp3933 import LP3933
from lp8545 import LP8545
from lumabus.boardfile.keys import Config, child, refuse, refuse_unknown, refuse_value
from lumabus.fakes import I2C, SPI, Pin
from lumabus.paths import expose_firmware
from lumabus.printable import printable


def check(config: Config) -> None:
    if chip := config["lp3933"]:
        driver = _attempt("lp3933.bits", lambda: LP3933(SPI(), Pin(), bits=chip["bits"]))
        _check_settings("lp3933.settings", driver, chip["settings"])
    if chip := config["lp8545"]:
        driver = LP8545(I2C(), r_iset_kohm=chip["r_iset_kohm"])
        _check_settings("lp8545.settings", driver, chip["settings"])


def _check_settings(key: str, driver: Any, settings: Config) -> None:
    refuse_unknown(key, settings, driver.names())
    for name, value in settings.items():
        if not isinstance(value, int | float | str):
            refuse_value(child(key, name), value, str(driver.field(name)))
        if isinstance(value, str):
            settings[name] = _as_on_the_console(child(key, name), value, driver.field(name))
    _attempt(key, lambda: driver.preset(settings))


def _as_on_the_console(key: str, text: str, field: Any) -> str | float:
    """A word in either case, or a number with its unit."""
    expose_firmware()
    from controller.console.commands.lp_shared import value_of
    from controller.errors import Refused

    try:
        return value_of("".join(text.lower().split()), field)
    except Refused:
        refuse_value(key, text, str(field))


def _attempt(key: str, action: Callable[[], Any]) -> Any:
    try:
        return action()
    except ValueError as error:
        refuse(key, printable(str(error)))
