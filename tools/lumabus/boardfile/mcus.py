"""What each supported microcontroller has, as MicroPython's ports define it."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Mcu:
    arch: str  # as mpy-cross names it
    pins: frozenset[int]
    blocks: dict[str, tuple[int, ...]]  # the ids of the "spi", "i2c" and "uart" blocks
    rp2: bool = False  # has PIO, and our second USB serial port
    input_only: frozenset[int] = frozenset()
    taken: dict[int, str] = field(default_factory=dict)  # pins that exist, and what uses them
    # For a signal such as "spi sck": can this (block, pin) carry it? Absent where any pin can.
    routes: dict[str, Callable[[int, int], bool]] = field(default_factory=dict)
    no_pull_up: frozenset[int] = frozenset()


def _rp2(arch: str, uart_pitch: int) -> Mcu:
    return Mcu(
        arch,
        frozenset(range(30)),
        {"spi": (0, 1), "i2c": (0, 1), "uart": (0, 1)},
        rp2=True,
        routes={
            "spi miso": lambda block, pin: pin % 4 == 0 and pin // 8 % 2 == block,
            "spi sck": lambda block, pin: pin % 4 == 2 and pin // 8 % 2 == block,
            "spi mosi": lambda block, pin: pin % 4 == 3 and pin // 8 % 2 == block,
            "i2c sda": lambda block, pin: pin % 4 == 2 * block,
            "i2c scl": lambda block, pin: pin % 4 == 2 * block + 1,
            "uart tx": lambda block, pin: pin % uart_pitch == 0 and (pin + 4) // 8 % 2 == block,
            "uart rx": lambda block, pin: pin % uart_pitch == 1 and (pin + 4) // 8 % 2 == block,
        },
    )


def _flash(first: int, last: int) -> dict[int, str]:
    return dict.fromkeys(range(first, last + 1), "the flash memory")


# UART 0 of an ESP32 is the REPL's, and its receive buffer cannot be enlarged.
MCUS = {
    "rp2040": _rp2("armv6m", uart_pitch=4),
    "rp2350": _rp2("armv7emsp", uart_pitch=2),
    "esp32": Mcu(
        "xtensawin",
        frozenset([0, 2, 4, 5, *range(12, 24), 25, 26, 27, *range(32, 40)]),
        {"spi": (1, 2), "i2c": (0, 1), "uart": (1, 2)},
        input_only=frozenset(range(34, 40)),
        no_pull_up=frozenset(range(34, 40)),
        taken=_flash(6, 11) | dict.fromkeys((1, 3), "the console"),
    ),
    "esp32s2": Mcu(
        "xtensawin",
        frozenset([*range(19), 21, *range(33, 47)]),
        {"spi": (1, 2), "i2c": (0, 1), "uart": (1,)},
        input_only=frozenset([46]),
        taken=_flash(26, 32) | dict.fromkeys((19, 20), "USB"),
    ),
    "esp32s3": Mcu(
        "xtensawin",
        frozenset([*range(19), 21, *range(33, 49)]),
        {"spi": (1, 2), "i2c": (0, 1), "uart": (1, 2)},
        taken=_flash(26, 32) | dict.fromkeys((19, 20), "USB"),
    ),
    "esp32c3": Mcu(
        "rv32imc",
        frozenset([*range(11), 20, 21]),
        {"spi": (1,), "i2c": (0,), "uart": (1,)},
        taken=_flash(11, 17) | dict.fromkeys((18, 19), "USB"),
    ),
}
