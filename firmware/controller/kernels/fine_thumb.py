"""`kernels.fine` in Thumb assembly, where viper's code would be five times slower."""

# mypy: ignore-errors
# ruff: noqa: ANN001, ANN201, F821

import micropython

from controller import const

_CHANNELS = const(24)
_DUTIES = const(8)  # where in a record they begin; they run to its end

_FIRST_CHANNEL = const(0)  # the entries of `table`, in bytes
_CHIPS = const(2)
_RED = const(4)
_LEVELS = const(10)

_FRACTION = const(0xFF)
_IN_PATTERN = const(15)
_HUNDREDTH = const(5243)
_GAIN_BITS = const(14)


@micropython.asm_thumb
def write_fine(r0, r1, r2, r3):  # fine, colors, fractions, table
    ldrh(r4, [r3, _FIRST_CHANNEL])
    add(r1, r1, r4)
    add(r2, r2, r4)
    mov(r4, 0)  # the colour: red, green, then blue
    label(color)
    push({r0, r1, r2, r4})
    add(r1, r1, r4)
    add(r2, r2, r4)
    add(r4, r4, r4)
    add(r4, r4, r3)
    ldrh(r4, [r4, _RED])  # its output within a pixel
    add(r0, r0, r4)
    add(r0, r0, r4)
    ldrh(r7, [r3, _CHIPS])
    mov(r4, _CHANNELS // 3)
    mul(r7, r4)  # pixels left

    label(pixel)
    ldrb(r4, [r1, 0])
    add(r4, r4, r4)
    add(r4, r4, r3)
    ldrh(r5, [r4, _LEVELS])
    ldrh(r6, [r4, _LEVELS + 2])
    sub(r6, r6, r5)  # the way to the next level
    ldrb(r4, [r2, 0])
    mul(r6, r4)
    mov(r4, 8)
    lsr(r6, r4)
    add(r5, r5, r6)
    strh(r5, [r0, 0])
    add(r0, 6)
    add(r1, 3)
    add(r2, 3)
    sub(r7, 1)
    bne(pixel)

    pop({r0, r1, r2, r4})
    add(r4, 1)
    cmp(r4, 3)
    bne(color)


@micropython.asm_thumb
def balance_fine(r0, r1, r2):  # fine, percents, chips
    mov(r3, _CHANNELS)
    mul(r2, r3)  # outputs left
    mov(r3, _HUNDREDTH >> 8)  # too large for one move
    mov(r4, 8)
    lsl(r3, r4)
    add(r3, _HUNDREDTH & 255)
    mov(r6, 19 - _GAIN_BITS)
    mov(r7, _GAIN_BITS)
    label(output)
    ldrb(r4, [r1, 0])
    mul(r4, r3)
    lsr(r4, r6)  # the gain
    ldrh(r5, [r0, 0])
    mul(r5, r4)
    lsr(r5, r7)
    strh(r5, [r0, 0])
    add(r0, 2)
    add(r1, 1)
    sub(r2, 1)
    bne(output)


@micropython.asm_thumb
def scale_fine(r0, r1, r2, r3):  # fine, scales, share, chips
    mov(r7, 8)  # the shift that divides by 256
    label(chip)
    ldrh(r6, [r1, 0])
    mul(r6, r2)
    lsr(r6, r7)  # this chip's scale, times the share
    mov(r5, _CHANNELS)  # outputs left
    label(output)
    ldrh(r4, [r0, 0])
    mul(r4, r6)
    lsr(r4, r7)
    strh(r4, [r0, 0])
    add(r0, 2)
    sub(r5, 1)
    bne(output)
    add(r1, 2)
    sub(r3, 1)
    bne(chip)


@micropython.asm_thumb
def round_fine(r0, r1, r2, r3):  # records, fine, pattern, chips
    mov(r6, 0)  # the bits seen in any level
    mov(r7, 0)  # the chip's first entry of the pattern
    label(chip)
    push({r2, r3, r7})
    add(r2, r2, r7)
    add(r0, _DUTIES)
    mov(r3, _CHANNELS)  # outputs left
    mov(r7, 8)  # the shift that cuts off a fraction

    label(output)
    ldrh(r4, [r1, 0])
    orr(r6, r4)
    ldrb(r5, [r2, 0])
    add(r4, r4, r5)
    lsr(r4, r7)
    strb(r4, [r0, 0])
    add(r0, 1)
    add(r1, 2)
    add(r2, 1)
    sub(r3, 1)
    bne(output)

    pop({r2, r3, r7})
    add(r7, 2)
    mov(r4, _IN_PATTERN)
    and_(r7, r4)
    sub(r3, 1)
    bne(chip)
    mov(r0, _FRACTION)
    and_(r0, r6)
