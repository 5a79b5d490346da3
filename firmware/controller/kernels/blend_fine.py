"""`blend` for a board that dithers, where each channel also has a fraction, in 256ths."""

# Viper knows an object only as `object`.
# mypy: disable-error-code="attr-defined"

from controller import const
from controller.kernels.pointers import ptr8, ptr16

_BYTE = const(0xFF)
_WEIGHT_BITS = const(12)


def blend(picture: ptr8, at: int, fades: object) -> int:
    slot_of = ptr16(fades.slot_of)
    weights = ptr16(fades.weights)
    origins = ptr8(fades.origins)
    origin_fractions = ptr8(fades.origin_fractions)
    fractions = ptr8(fades.fractions)
    end = int(fades.channels)
    running = 0
    while at < end:
        if slot_of[at]:
            weight = weights[slot_of[at]]
            if weight:
                level = picture[at] << 8 | fractions[at]
                level += (
                    (origins[at] << 8 | origin_fractions[at]) - level
                ) * weight >> _WEIGHT_BITS
                picture[at] = level >> 8
                fractions[at] = level & _BYTE
                running = 1
            else:
                slot_of[at] = 0
        at += 1
    return running


def drop_held(held: ptr8, at: int, end: int, fractions: ptr8) -> int:
    """Drop the fractions of the channels that a higher layer's colours cover."""
    while at < end:
        if held[at]:
            fractions[at] = 0
        at += 1
    return 0


def drop_painted(cover: ptr16, at: int, end: int, fractions: ptr8) -> int:
    """The same for its effects."""
    while at < end:
        if cover[at]:
            fractions[at] = 0
        at += 1
    return 0
