"""The LP8545's PWM frequency, its resolution and its PLL, which all depend on one clock."""

from lp8545.eeprom import choose, code_of, named
from regfield import Choice, Span, const, is_within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lp8545 import LP8545

_CLOCK = named("pwm_clock_mhz")
_FREQUENCY = named("pwm_hz")
_RESISTOR = named("frequency_resistor")
_PLL_HIGH = Span("pll_high", 0xA6, (7, 0), (0, 255))
_PLL_LOW = Span("pll_low", 0xA7, (7, 3), (0, 31))
_PLL_LOW_BITS = const(5)
_PLL_DIVIDERS = (26, 50, 98, 196)  # for each clock
_LOWEST_HZ = const(601)  # on the 5 MHz clock; each faster clock doubles every frequency
_HIGHEST_HZ = const(19232)  # on any clock
_MOST_BITS = const(13)
# The datasheet's table: the frequency of each PWM_FREQ code, in eighths of the lowest.
# fmt: off
_EIGHTHS = (
    8, 11, 14, 16, 20, 23, 26, 29,
    32, 34, 36, 38, 40, 42, 44, 46,
    48, 50, 52, 54, 56, 58, 60, 62,
    64, 85, 106, 128, 160, 192, 224, 256,
)
# fmt: on


def load(chip: "LP8545", field: Choice) -> "Any":
    clock = code_of(chip, _CLOCK)
    if field.name == "pwm_clock_mhz":
        return field.decode(clock)
    if field.name == "pwm_hz":
        return _hertz(code_of(chip, _FREQUENCY), clock)
    if field.name == "pwm_bits":
        return _bits(code_of(chip, _FREQUENCY))
    count = code_of(chip, _PLL_HIGH) << _PLL_LOW_BITS | code_of(chip, _PLL_LOW)
    if field.name == "pll_count":
        return count
    return round(_pll_hz(clock) / count, 2) if count else None


def store(chip: "LP8545", field: Choice, value: "Any") -> None:
    """Set a field, and pin down the clock that its meaning rests on."""
    code = field.encode(value)
    clock = code_of(chip, _CLOCK)
    if field.name == "pll_count":
        return _choose_pll(chip, code)
    if field.name == "vsync_hz":
        _choose_pll(chip, round(_pll_hz(clock) / value))
    elif field.name == "pwm_hz":
        if not is_within(value, _LOWEST_HZ << clock, _HIGHEST_HZ):
            raise ValueError("pwm_hz must be %d-%d Hz" % (_LOWEST_HZ << clock, _HIGHEST_HZ))
        choose(chip, _FREQUENCY, _nearest_code(value, clock))
        choose(chip, _RESISTOR, 0)
    else:  # the clock or the resolution, which both keep the frequency
        hertz = _hertz(code_of(chip, _FREQUENCY), clock)
        clock = _clock_for(field, field.decode(code), hertz)
        choose(chip, _FREQUENCY, _nearest_code(hertz, clock))
    choose(chip, _CLOCK, clock)


def check(chip: "LP8545") -> None:
    """Refuse a frequency and a clock that the datasheet's table has a dash for."""
    code, clock = code_of(chip, _FREQUENCY), code_of(chip, _CLOCK)
    if _hertz(code, clock) > _HIGHEST_HZ:
        raise ValueError("PWM_FREQ %d is not allowed at %d MHz" % (code, _CLOCK.decode(clock)))


def _clock_for(field: Choice, wish: int, hertz: int) -> int:
    offers = [
        _bits(_nearest_code(hertz, clock)) if field.name == "pwm_bits" else mhz
        for clock, mhz in enumerate(_CLOCK.values)
        if hertz >= _LOWEST_HZ << clock
    ]
    if wish not in offers:
        raise ValueError("%s must be in %s at %d Hz" % (field.name, offers, hertz))
    return offers.index(wish)


def _hertz(code: int, clock: int) -> int:
    return (_EIGHTHS[code] * (_LOWEST_HZ << clock) + 4) // 8


def _nearest_code(hertz: float, clock: int) -> int:
    # No forbidden pair can be the nearest: they all lie above 19232 Hz, which each clock has.
    return min(range(len(_EIGHTHS)), key=lambda code: abs(_hertz(code, clock) - hertz))


def _bits(code: int) -> int:
    """Each doubling of the frequency, or part of one, costs a bit of resolution."""
    doublings = 0
    while _EIGHTHS[code] > _EIGHTHS[0] << doublings:
        doublings += 1
    return _MOST_BITS - doublings


def _pll_hz(clock: int) -> float:
    return _CLOCK.decode(clock) * 1_000_000 / _PLL_DIVIDERS[clock]


def _choose_pll(chip: "LP8545", count: int) -> None:
    high, low = divmod(count, 1 << _PLL_LOW_BITS)
    choose(chip, _PLL_HIGH, high)
    choose(chip, _PLL_LOW, low)
