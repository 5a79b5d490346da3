"""Per-channel work for `light.fades`."""

# Viper knows an object only as `object`.
# mypy: disable-error-code="attr-defined"

from controller import const
from controller.kernels.pointers import ptr8, ptr16, ptr32

_WHOLE = const(4096)  # the weight of a fade that has just begun
_HALF_STEP = const(128)


def weigh(left_ms: int, fade_ms: int) -> int:
    """The part of a fade that is still to come, in 4096ths."""
    if left_ms >= fade_ms:
        return _WHOLE
    scaled = left_ms * 256  # in two steps, or an hour's fade would outgrow 30 bits
    return scaled // fade_ms * 16 + scaled % fade_ms * 16 // fade_ms


def advance(left_ms: ptr32, fade_ms: ptr32, weights: ptr16, slots: int, elapsed_ms: int) -> int:
    for slot in range(slots):
        left = left_ms[slot] - elapsed_ms
        left_ms[slot] = left if left > 0 else 0
        weights[slot] = int(weigh(left, fade_ms[slot])) if left > 0 else 0
    return 0


def find_free(slot_of: ptr16, taken: ptr8, channels: int, slots: int) -> int:
    """The first slot from 1 on that no channel uses, or `slots`."""
    for slot in range(slots):
        taken[slot] = 0
    for at in range(channels):
        taken[slot_of[at]] = 1
    slot = 1
    while slot < slots and taken[slot]:
        slot += 1
    return slot


def blend(picture: ptr8, at: int, fades: object) -> int:
    """Pull the picture back towards where its fades began. Returns 0 when all are over."""
    slot_of = ptr16(fades.slot_of)
    weights = ptr16(fades.weights)
    origins = ptr8(fades.origins)
    end = int(fades.channels)
    running = 0
    while at < end:
        if slot_of[at]:
            weight = weights[slot_of[at]] >> 4  # 256ths are enough for whole steps
            if weight:
                picture[at] = picture[at] + ((origins[at] - picture[at]) * weight + _HALF_STEP >> 8)
                running = 1
            else:
                slot_of[at] = 0
        at += 1
    return running


def claim_held(held: ptr8, at: int, end: int, slot_of: ptr16, slot: int) -> int:
    """Give `slot` to the channels of a span that a layer holds."""
    while at < end:
        if held[at]:
            slot_of[at] = slot
        at += 1
    return 0


def claim_marked(marks: ptr16, at: int, end: int, slot_of: ptr16, slot: int) -> int:
    """The same for the channels whose word is not 0."""
    while at < end:
        if marks[at]:
            slot_of[at] = slot
        at += 1
    return 0
