"""Every key of a board file, with its range and its default."""

import re
from itertools import permutations

from lumabus import ranges, words
from lumabus.boardfile.keys import (
    REQUIRED,
    Assumed,
    Config,
    choice,
    integer,
    lower_name,
    mapping,
    milliseconds,
    named,
    number,
    percent,
    pin,
    refuse,
    refuse_value,
    show,
    table,
    tables,
    whole,
)
from lumabus.boardfile.mcus import MCUS
from lumabus.errors import InputError

FORMAT = 1
MAX_FILES = 64
MAX_INPUTS = 16
_LAST_ADDRESS = 31


def _name(key: str, value: object) -> object:
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z0-9_-]{1,24}", value):
        refuse_value(key, value, 'up to 24 ASCII letters, digits, "_" or "-", in quotes')
    return value


def _path(key: str, value: object) -> object:
    if not isinstance(value, str) or not value:
        refuse_value(key, value, "a path in quotes, relative to the board file")
    if not value.isprintable():  # "cues\new.txt" holds a line feed
        refuse_value(key, value, 'a path with "/" between its folders')
    return value


def _files(key: str, value: object) -> list[object]:
    listed = value if isinstance(value, list) else [value]
    if len(listed) > MAX_FILES:
        refuse(key, f"there are {len(listed)}; at most {MAX_FILES} are allowed")
    entries = (item if isinstance(item, dict) else {"file": item} for item in listed)
    return [_STORED_FILE(f"{key}[{index}]", entry) for index, entry in enumerate(entries)]


def _console_line(key: str, value: object) -> str | None:
    if not isinstance(value, str) or len(value.strip().splitlines()) > 1:
        refuse_value(key, value, 'one console line in quotes; for several, "play" a cue')
    try:
        return words.line(value) if value.strip() else None
    except InputError as error:
        refuse(key, str(error))


def _balance(key: str, value: object) -> list[object]:
    if isinstance(value, str):  # as the console takes it
        parts: object = [part.strip().removesuffix("%") + "%" for part in value.split(",")]
    else:
        parts = value
    if not isinstance(parts, list) or len(parts) != 3:
        refuse_value(key, value, "percentages of red, green and blue, such as [100, 85, 70]")
    return [integer(0, 100)(key, percent(0, 100)(key, part)) for part in parts]


def _inputs(key: str, value: object) -> Config:
    return {name: _INPUT(*entry) for name, entry in named(key, value, MAX_INPUTS).items()}


def _addresses(key: str, value: object) -> list[int]:
    allowed = f'addresses from 0 to {_LAST_ADDRESS}, as "0-7,12" or [0, 1, 5]'
    if not isinstance(value, str | list):  # 8 might mean one chip, or eight
        refuse_value(key, value, allowed)
    listed: list[int] = []
    for part in value if isinstance(value, list) else value.split(","):
        numbers = ranges.parse(words.tight(part) if isinstance(part, str) else show(part))
        if not numbers or ranges.highest(numbers) > _LAST_ADDRESS:
            refuse_value(key, value, allowed)
        listed += numbers
    if not listed:
        refuse_value(key, value, allowed)
    for index, address in enumerate(listed):
        if address in listed[:index]:
            refuse(key, f"address {address} is listed twice; each chip on a bus needs its own")
    return listed


_BLOCK = (whole, REQUIRED)
_PIN = (pin, REQUIRED)
_SPARE_PIN = (pin, None)
_PERCENT = (percent(20, 100), 20)
_SWITCH = (choice(True, False), False)

_BUS = table(
    framer=(choice("viper", "pio", "pins", "spi"), None),  # the default depends on the mcu
    sclk=_PIN,
    sdata=_PIN,
    sden=_SPARE_PIN,
    reset=_SPARE_PIN,
    spi=(whole, None),
    bit_rate=(integer(100_000, 5_000_000), None),
    addresses=(_addresses, REQUIRED),
    order=(choice(*("".join(order) for order in permutations("RGB"))), "RGB"),
    rt_kohm=(number(10.1, 1000), 30),
    red_percent=_PERCENT,
    green_percent=_PERCENT,
    blue_percent=_PERCENT,
    pwm_period_ms=(number(0.5, 8), 0.5),
    outsct=(choice("low", "mid", "high"), "low"),
    v_out=(number(0.1, 42), Assumed(1)),
    open_drain_ma=(number(0.1, 100), 20),
    balance=(_balance, [100, 100, 100]),
)

_UART = table(
    id=_BLOCK,
    tx=_PIN,
    rx=_PIN,
    baudrate=(integer(2400, 5_000_000), 115200),
    rx_buffer=(integer(256, 32766), 8192),
    de=_SPARE_PIN,
)

_LIGHT = table(
    gamma=(number(1, 3), 1.0),
    brightness=(percent(0, 100), 100),
    supply_ma=(integer(1, 1_000_000, or_zero=True), 0),
    ambient_c=(number(-25, 85), 40),
    dither=_SWITCH,
)

_STREAM = table(
    first_channel=(integer(1, 8192), 1),
    timeout_ms=(milliseconds(1, 86_400_000, or_zero=True), 0),
    timeout_scene=(lower_name, None),
    hold_ms=(milliseconds(1, 86_400_000, or_zero=True), 2500),
    smooth=_SWITCH,
    greeting=_SWITCH,
)

_INPUT = table(
    pin=_PIN,
    on=(_console_line, None),
    off=(_console_line, None),
    invert=_SWITCH,
    debounce_ms=(milliseconds(1, 1000), 20),
)

_STORED_FILE = table(
    file=(_path, REQUIRED),
    name=(lower_name, None),
    fps=(number(0.1, 1000), None),
    start_channel=(integer(1, 1 << 24), None),
)

_LP3933 = table(
    spi=_BLOCK,
    sck=_PIN,
    si=_PIN,
    so=_PIN,
    ss=_PIN,
    nrst=_SPARE_PIN,
    bits=(mapping, {}),
    settings=(mapping, {}),
)

_LP8545 = table(
    i2c=_BLOCK,
    sda=_PIN,
    sclk=_PIN,
    en=_SPARE_PIN,
    fault=_SPARE_PIN,
    r_iset_kohm=(number(1, 1000), None),
    settings=(mapping, {}),
)

_FILE = table(
    format=(choice(FORMAT), FORMAT),
    name=(_name, "board"),
    mcu=(choice(*MCUS), REQUIRED),
    runtime=(choice("micropython", "circuitpython"), "micropython"),
    watchdog_ms=(milliseconds(1000, 8000, or_zero=True), 0),
    app=(_path, None),
    files=(_files, []),
    start=(_console_line, None),
    light=(_LIGHT, {}),
    stream=(_STREAM, {}),
    links=(table(usb=_SWITCH, uart=(_UART, None)), {}),
    lv5239=(tables(_BUS, most=4), []),
    zones=(mapping, {}),  # these two depend on the chips, so they are checked later
    lamps=(mapping, {}),
    inputs=(_inputs, {}),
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
