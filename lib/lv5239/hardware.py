"""The microcontroller's GPIO block, to which the viper framer stores."""

import sys

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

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
