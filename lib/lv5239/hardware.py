"""What the fast framers must know: the microcontroller's GPIO block, and the bus timing."""

import sys

# Start of the chip's name, GPIO block address, word offsets of its set and clear registers, and a
# bit for each GPIO that can drive and is not wired to the flash. From the pico-sdk and ESP-IDF
# headers, in hexadecimal; as text it takes a third of the RAM. A full stop ends a name.
_CHIPS = """\
RP2040 d0000000 5 6 3fffffff
RP2350 d0000000 6 8 3fffffff
ESP32. 3ff44000 2 3 30eeff03f
ESP32PICO 3ff44000 2 3 30eecf03f
ESP32S2 3f404000 2 3 3ffe003fffff
ESP32S3 60004000 2 3 1fffe003fffff
ESP32C3 60004000 2 3 3c07ff"""


def identify(sclk: int, sdata: int) -> "list[int]":
    """Check two pins, and return the GPIO block's address and its set and clear offsets."""
    name = getattr(sys.implementation, "_machine", "?").split(" with ")[-1]
    for line in _CHIPS.split("\n"):
        row = line.split()
        if (name.upper().replace("-", "") + ".").startswith(row[0]):
            for pin in (sclk, sdata):
                if pin not in range(64) or not int(row[4], 16) >> pin & 1 or sclk == sdata:
                    raise ValueError("pin %r is not a free output of %s" % (pin, name))
            return [int(row[1], 16), int(row[2]), int(row[3])]
    raise ValueError("unknown chip %s: use PinTwoWire" % name)


def phases(freq: int, bit_rate: "int | None") -> "list[int]":
    """Whole ticks of `freq` for SDATA setup (60 ns), SCLK high (90 ns) and SDATA hold (60 ns).

    The hold counts from the fall of SCLK, so a bit takes 210 ns and not 200. A lower `bit_rate`
    stretches all three alike.
    """
    if bit_rate is None:
        bit_rate = 5_000_000
    if not 100_000 <= bit_rate <= 5_000_000:
        raise ValueError("bit_rate must be 100000-5000000")
    period = max(210, -(-1_000_000_000 // int(bit_rate)))
    outer = -(-2 * period * freq // 7_000_000_000)
    return [outer, -(-3 * period * freq // 7_000_000_000), outer]
