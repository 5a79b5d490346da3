"""What the fast framers must know: the microcontroller's GPIO block, and the bus timing."""

import sys

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

# The LV5239's minimums. The hold counts from the fall of SCLK, so a bit takes 210 ns and not 200.
_SETUP_NS = const(60)
_HIGH_NS = const(90)
_HOLD_NS = const(60)
_BIT_NS = const(_SETUP_NS + _HIGH_NS + _HOLD_NS)
_SECOND_NS = const(1_000_000_000)
_LOWEST_RATE = const(100_000)
_HIGHEST_RATE = const(5_000_000)

_NONE = const(0)  # no such register

# From the pico-sdk and ESP-IDF headers. A register is given as its offset in the GPIO block.
# The outputs are the ranges of GPIOs that can drive and are not wired to the flash.
# The ESP32's block is at its AHB address: at the usual 3FF44000h, revision 0 of the chip can lose
# repeated stores (Espressif's erratum CPU-3.3).
_MCUS = (
    # name        GPIO block  set   clear toggle outputs
    ("RP2040",    0xD0000000, 0x14, 0x18, 0x1C,  "0-29"),
    ("RP2350",    0xD0000000, 0x18, 0x20, 0x28,  "0-29"),
    ("ESP32",     0x60004000, 0x08, 0x0C, _NONE, "0-5 12-19 21-23 25-27 32-33"),
    ("ESP32PICO", 0x60004000, 0x08, 0x0C, _NONE, "0-5 12-15 18-19 21-23 25-27 32-33"),
    ("ESP32S2",   0x3F404000, 0x08, 0x0C, _NONE, "0-21 33-45"),
    ("ESP32S3",   0x60004000, 0x08, 0x0C, _NONE, "0-21 33-48"),
    ("ESP32C3",   0x60004000, 0x08, 0x0C, _NONE, "0-10 18-21"),
)  # fmt: skip


def identify(sclk: int, sdata: int) -> "tuple[int, int, int, int]":
    """Check two pins, and return the GPIO block and its set, clear and toggle registers."""
    machine = getattr(sys.implementation, "_machine", "?").split(" with ")[-1]
    found = machine.upper().replace("-", "")
    for name, block, set_bits, clear_bits, toggle_bits, outputs in _MCUS:
        # A name may go on, as in ESP32S2FN4R2. But what follows plain ESP32 is another chip.
        if found == name or (found.startswith(name) and name != "ESP32"):
            free: "list[int]" = []
            for span in outputs.split():
                first, last = span.split("-")
                free.extend(range(int(first), int(last) + 1))
            for pin in sclk, sdata:
                if pin not in free or sclk == sdata:
                    raise ValueError("pin %r is not a free output of %s" % (pin, machine))
            return block, set_bits, clear_bits, toggle_bits
    raise ValueError("unknown chip %s: use PinTwoWire" % machine)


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
