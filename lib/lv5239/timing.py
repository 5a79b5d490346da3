"""The LV5239's bus timing, in ticks of a framer's clock."""

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

# The LV5239's minimums. The hold counts from the fall of SCLK, so a bit takes 210 ns and not 200.
_SETUP_NS = const(60)
_HIGH_NS = const(90)
_HOLD_NS = const(60)
_BIT_NS = const(_SETUP_NS + _HIGH_NS + _HOLD_NS)
_SECOND_NS = const(1_000_000_000)
_LOWEST_RATE = const(100_000)
_HIGHEST_RATE = const(5_000_000)


def divide_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def phases(freq: int, bit_rate: "int | None") -> "list[int]":
    """Whole ticks of `freq` for SDATA's setup, SCLK's high time and SDATA's hold.

    A lower `bit_rate` stretches all three alike.
    """
    if bit_rate is None:
        bit_rate = _HIGHEST_RATE
    if not _LOWEST_RATE <= bit_rate <= _HIGHEST_RATE:
        raise ValueError("bit_rate must be 100000-5000000")
    bit_ns = max(_BIT_NS, divide_up(_SECOND_NS, int(bit_rate)))
    minimums = _SETUP_NS, _HIGH_NS, _HOLD_NS
    return [divide_up(ns * bit_ns * freq, _BIT_NS * _SECOND_NS) for ns in minimums]
