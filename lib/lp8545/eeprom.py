"""The fields of the LP8545's A0h-A7h, which the driver imports at the first use of one."""

from regfield import Choice, Flag, Span, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lp8545 import LP8545

_FIRST = const(0xA0)
_FACTORY = (0x7F, 0xB5, 0xAF, 0x7B, 0x28, 0xCF, 0x64, 0x2D)


def fields() -> "Any":
    """The table. Its rows are made as they are asked for, because most boards use one or two.

    What a field depends on comes before it, since a board file is applied in this order.
    """
    yield Flag("current_resistor", 0xA4, 5)
    yield Span("current_code", 0xA0, (7, 0), (0, 255))
    yield Span("current_ma", 0xA0, (7, 0), (0, 30), "mA")
    yield Choice("boost_khz", 0xA1, (7, 6), (156, 312, 625, 1250), "kHz")
    yield Flag("detect_led_faults", 0xA1, 5)
    yield Choice("temp_limit_c", 0xA1, (4, 3), ("off", 110, 120, 130), "C")
    yield Choice("slope_ms", 0xA1, (2, 0), (0, 50, 75, 100, 150, 200, 300, 500), "ms")
    yield Flag("adapt_light_load", 0xA2, 7)
    yield Flag("adapt_slowly", 0xA2, 6)
    yield Flag("advanced_slope", 0xA2, 5)
    yield Flag("external_fet", 0xA2, 4)
    yield Flag("adaptive_boost", 0xA2, 3)
    yield Flag("boost", 0xA2, 2)
    yield Choice("boost_limit_a", 0xA2, (1, 0), (0.9, 1.4, 2, 2.5), "A")
    yield Choice("uvlo_v", 0xA3, (7, 6), ("off", 2.7, 5.4, 8.1), "V")
    yield Flag("phase_shift", 0xA3, 5)
    yield Choice("pwm_clock_mhz", 0xA4, (7, 6), (5, 10, 20, 40), "MHz")
    yield Span("pwm_hz", 0xA3, (4, 0), (601, 19232), "Hz")
    yield Span("pwm_bits", 0xA3, (4, 0), (8, 13), "bits", steps=5)
    yield Choice("led_fault_v", 0xA4, (4, 3), (2.3, 3.3, 4.3, 5.3), "V")
    yield Span("headroom_mv", 0xA4, (2, 0), (125, 1000), "mV")
    yield Flag("vsync", 0xA5, 7)
    yield Span("dither_bits", 0xA5, (6, 5), (0, 3), "bits")
    yield Span("boost_v", 0xA5, (4, 0), (10, 40), "V", steps=30)
    yield Span("pll_count", 0xA6, (12, 0), (0, 8191))  # these 13 bits run on into A7h
    yield Span("vsync_hz", 0xA6, (12, 0), (58, 55000), "Hz")
    yield Flag("frequency_resistor", 0xA7, 2)
    yield Choice("hysteresis_bits", 0xA7, (1, 0), ("off", 11, 10, 8), "bits")


def rules(field: Choice) -> "Any":
    """The module that loads and stores a field which depends on others; None for the rest."""
    if field.name in ("current_resistor", "current_code", "current_ma"):
        from lp8545 import current

        return current
    if field.name in ("pwm_clock_mhz", "pwm_hz", "pwm_bits", "pll_count", "vsync_hz"):
        from lp8545 import pwm

        return pwm
    return None


def load(chip: "LP8545", field: Choice) -> "Any":
    module = rules(field)
    return module.load(chip, field) if module else field.decode(code_of(chip, field))


def store(chip: "LP8545", field: Choice, value: "Any") -> None:
    module = rules(field)
    if module:
        module.store(chip, field, value)
    else:
        choose(chip, field, field.encode(value))


def code_of(chip: "LP8545", field: Choice) -> int:
    """A field's code: as chosen, else as the chip has it, else as the factory sets it."""
    address = field.address
    value = chip.read(address) if chip.running else _FACTORY[address - _FIRST]
    return field.extract(value & ~chip.chosen[address] | chip.wanted[address])


def choose(chip: "LP8545", field: Choice, code: int) -> None:
    field.insert(chip.wanted, code)
    chip.chosen[field.address] |= field.mask


def named(name: str) -> Choice:
    return next(field for field in fields() if field.name == name)
