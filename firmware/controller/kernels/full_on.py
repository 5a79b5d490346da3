"""Outputs held at 100%. Bit n of a chip's mask is its output n. `bulk` describes the rest."""

from controller import const
from controller.kernels.pointers import ptr8, ptr16, ptr32

_CHANNELS = const(24)
_RECORD = const(32)
_FULL_ON_BITS = const(5)  # in a record: a byte for each group, and in it a bit for each pixel
_DUTIES = const(8)

_FIRST_CHANNEL = const(0)  # the entries of `wiring`
_CHIPS = const(1)
_RED = const(2)


def light_held(picture: ptr8, masks: ptr32, wiring: ptr16) -> int:
    """Put 255 in the picture for each held output of a bus."""
    first_chip = wiring[_FIRST_CHANNEL] // _CHANNELS
    for chip in range(first_chip, first_chip + wiring[_CHIPS]):
        mask = masks[chip]
        at = _CHANNELS * chip
        while mask:
            for color in range(3):
                if mask >> wiring[_RED + color] & 1:
                    picture[at + color] = 255
            mask >>= 3
            at += 3
    return 0


def set_full_on_bits(records: ptr8, masks: ptr32, wiring: ptr16) -> int:
    """Set the bits of the held outputs whose duty is 255, and clear the rest. 0 if none is held."""
    first_chip = wiring[_FIRST_CHANNEL] // _CHANNELS
    held = 0
    for chip in range(wiring[_CHIPS]):
        mask = masks[first_chip + chip]
        held |= mask
        for group in range(3):
            bits = 0
            for pixel in range(8 if mask else 0):
                output = 3 * pixel + group
                if mask >> output & 1 and records[_RECORD * chip + _DUTIES + output] == 255:
                    bits |= 1 << pixel
            records[_RECORD * chip + _FULL_ON_BITS + group] = bits
    return held
