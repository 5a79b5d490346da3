"""Every key of a board file, with its range and its default."""

import re
from itertools import permutations

from lumabus.boardfile.keys import (
    REQUIRED,
    Config,
    child,
    choice,
    integer,
    mapping,
    number,
    refuse,
    refuse_value,
    table,
    tables,
    whole,
)
from lumabus.boardfile.mcus import MCUS

FORMAT = 1


def _name(key: str, value: object) -> object:
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z0-9_-]{1,24}", value):
        refuse_value(key, value, 'up to 24 ASCII letters, digits, "_" or "-", in quotes')
    return value


def _lower_name(key: str, value: object) -> object:
    """The name of a zone or a scene, as the console takes it."""
    if not isinstance(value, str) or not re.fullmatch(r"[a-z][a-z0-9_-]{0,23}", value):
        refuse_value(key, value, 'a letter and up to 23 letters, digits, "_" or "-", in lower case')
    return value


def _zones(key: str, value: object) -> dict[str, str]:
    zones = {}
    for name, text in mapping(key, value).items():
        _lower_name(child(key, name), name)
        if name == "all":
            refuse(child(key, name), "this zone is built in; choose another name")
        if not isinstance(text, str):
            refuse_value(child(key, name), text, 'pixels in quotes, such as "0-7,12"')
        zones[name] = re.sub(r"\s*([,-])\s*", r"\1", text.strip().lower())
    # The reply to `zones` must fit the firmware's buffer.
    if len(zones) > 16 or len(" ".join(map("=".join, zones.items()))) > 600:
        refuse(key, "at most 16 zones are allowed, with 600 characters of names and pixels in all")
    return zones


def _addresses(key: str, value: object) -> list[int]:
    allowed = 'addresses from 0 to 31, as "0-7,12" or [0, 1, 5]'
    listed = []
    for part in value if isinstance(value, list) else str(value).split(","):
        span = re.fullmatch(r" *([0-9]{1,2}) *(?:- *([0-9]{1,2}) *)?", str(part))
        if not span or not isinstance(value, str | list):
            refuse_value(key, value, allowed)
        first, last = int(span[1]), int(span[2] or span[1])
        step = 1 if first <= last else -1
        listed += list(range(first, last + step, step))
    if not listed or max(listed) > 31:
        refuse_value(key, value, allowed)
    for index, address in enumerate(listed):
        if address in listed[:index]:
            refuse(key, f"address {address} is listed twice; each chip on a bus needs its own")
    return listed


_NEEDED = (whole, REQUIRED)
_OPTIONAL = (whole, None)
_PERCENT = (number(20, 100), 20)

_BUS = table(
    framer=(choice("viper", "pio", "pins", "spi"), None),  # the default depends on the mcu
    sclk=_NEEDED,
    sdata=_NEEDED,
    sden=_OPTIONAL,
    reset=_OPTIONAL,
    spi=_OPTIONAL,
    bit_rate=(integer(100_000, 5_000_000), None),
    addresses=(_addresses, REQUIRED),
    order=(choice(*("".join(order) for order in permutations("RGB"))), "RGB"),
    rt_kohm=(number(10.1, 1000), 30),
    red_percent=_PERCENT,
    green_percent=_PERCENT,
    blue_percent=_PERCENT,
    pwm_period_ms=(number(0.5, 8), 0.5),
    outsct=(choice("low", "mid", "high"), "low"),
    v_out=(number(0.1, 42), 1.0),
    open_drain_ma=(number(0.1, 100), 20),
)

_UART = table(
    id=_NEEDED,
    tx=_NEEDED,
    rx=_NEEDED,
    baudrate=(integer(2400, 5_000_000), 115200),
    rx_buffer=(integer(256, 32766), 8192),
    de=_OPTIONAL,
)

_LIGHT = table(
    gamma=(number(1, 3), 1.0),
    brightness=(number(0, 100), 100),
    supply_ma=(integer(1, 1_000_000, or_zero=True), 0),
    ambient_c=(number(-25, 85), 40),
)

_STREAM = table(
    first_channel=(integer(1, 8192), 1),
    timeout_ms=(integer(1, 86_400_000, or_zero=True), 0),
    timeout_scene=(_lower_name, None),
)

_LP3933 = table(
    spi=_NEEDED,
    sck=_NEEDED,
    si=_NEEDED,
    so=_NEEDED,
    ss=_NEEDED,
    nrst=_OPTIONAL,
    bits=(mapping, {}),
    settings=(mapping, {}),
)

_LP8545 = table(
    i2c=_NEEDED,
    sda=_NEEDED,
    sclk=_NEEDED,
    en=_OPTIONAL,
    fault=_OPTIONAL,
    r_iset_kohm=(number(1, 1000), None),
    settings=(mapping, {}),
)

_FILE = table(
    format=(choice(FORMAT), FORMAT),
    name=(_name, "board"),
    mcu=(choice(*MCUS), REQUIRED),
    runtime=(choice("micropython", "circuitpython"), "micropython"),
    watchdog_ms=(integer(1000, 8000, or_zero=True), 0),
    light=(_LIGHT, {}),
    stream=(_STREAM, {}),
    links=(table(usb=(choice(True, False), False), uart=(_UART, None)), {}),
    lv5239=(tables(_BUS, most=4), []),
    zones=(_zones, {}),
    lp3933=(_LP3933, None),
    lp8545=(_LP8545, None),
)


def check(document: Config) -> Config:
    """Return the document with each key checked on its own, and the defaults filled in."""
    # First, because a newer file has keys that would be reported as mistakes.
    version = document.get("format")
    if type(version) is int and version > FORMAT:
        refuse("format", f"this file needs a newer Lumabus; this one reads format {FORMAT}")
    config: Config = _FILE("", document)
    return config
