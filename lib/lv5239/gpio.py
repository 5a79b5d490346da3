"""The GPIO blocks that the viper and PIO framers know, from the pico-sdk and ESP-IDF headers."""

import sys


def identify(sclk: int, sdata: int) -> "tuple[int, int, int, int]":
    """Check the two pins, and describe the GPIO block of the chip that this runs on.

    The result is its address, the word offsets of the set and the clear register, and the clock
    of the bus that it sits on (0 for the CPU's own).
    """
    name = getattr(sys.implementation, "_machine", "unknown").split(" with ")[-1]
    chip = name.upper().replace("-", "")
    # `outputs` has a bit for each GPIO that can drive and is not wired to the flash.
    if chip.startswith("RP2040"):
        block, outputs = (0xD0000000, 5, 6, 0), 0x3FFFFFFF
    elif chip.startswith("RP2350"):
        block, outputs = (0xD0000000, 6, 8, 0), 0x3FFFFFFF
    elif chip == "ESP32" or chip.startswith("ESP32PICO"):
        block, outputs = (0x3FF44000, 2, 3, 80_000_000), 0x3_0EEF_F03F
    elif chip.startswith("ESP32S2"):
        block, outputs = (0x3F404000, 2, 3, 80_000_000), 0x3FFE_003F_FFFF
    elif chip.startswith("ESP32S3"):
        block, outputs = (0x60004000, 2, 3, 80_000_000), 0x1_FFFE_003F_FFFF
    elif chip.startswith("ESP32C3"):
        block, outputs = (0x60004000, 2, 3, 80_000_000), 0x3C_07FF
    else:
        raise ValueError("the GPIO registers of %s are not known; use PinTwoWire" % name)
    for pin in (sclk, sdata):
        if pin not in range(64) or not outputs >> pin & 1:
            raise ValueError("%r is not the number of a known output on %s" % (pin, name))
    if sclk == sdata:
        raise ValueError("sclk and sdata must differ")
    return block
