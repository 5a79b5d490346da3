"""`kernels.bulk` in Thumb assembly, where viper's code would be four times slower."""

# mypy: ignore-errors
# ruff: noqa: ANN001, ANN201, F821

import micropython

from controller import const

_CHANNELS = const(24)
_PIXELS = const(8)
_DUTIES = const(8)  # where in a record they begin; they run to its end

_FIRST_CHANNEL = const(0)  # the entries of `wiring`, in bytes
_CHIPS = const(2)
_RED = const(4)
_GREEN = const(6)
_BLUE = const(8)

_LEDR_WEIGHT = const(0)  # a part's entries in `weights`, in bytes
_LEDG_WEIGHT = const(2)
_LEDB_WEIGHT = const(4)
_PART_WEIGHTS = const(6)

_HUNDREDTH = const(5243)
_HUNDREDTH_BITS = const(19)


@micropython.asm_thumb
def write_duties(r0, r1, r2, r3):  # records, colors, levels, wiring
    ldrh(r4, [r3, _FIRST_CHANNEL])
    add(r1, r1, r4)
    ldrh(r7, [r3, _CHIPS])  # chips left
    label(chip)
    add(r0, _DUTIES)
    mov(r6, _PIXELS)  # pixels left
    label(pixel)

    ldrb(r4, [r1, 0])
    add(r4, r4, r2)
    ldrb(r4, [r4, 0])  # red's level
    ldrh(r5, [r3, _RED])
    add(r5, r5, r0)
    strb(r4, [r5, 0])

    ldrb(r4, [r1, 1])
    add(r4, r4, r2)
    ldrb(r4, [r4, 0])
    ldrh(r5, [r3, _GREEN])
    add(r5, r5, r0)
    strb(r4, [r5, 0])

    ldrb(r4, [r1, 2])
    add(r4, r4, r2)
    ldrb(r4, [r4, 0])
    ldrh(r5, [r3, _BLUE])
    add(r5, r5, r0)
    strb(r4, [r5, 0])

    add(r0, 3)
    add(r1, 3)
    sub(r6, 1)
    bne(pixel)
    sub(r7, 1)
    bne(chip)


@micropython.asm_thumb
def balance_duties(r0, r1, r2):  # records, percents, chips
    mov(r6, _HUNDREDTH >> 8)  # too large for one move
    mov(r7, 8)
    lsl(r6, r7)
    add(r6, _HUNDREDTH & 255)
    mov(r7, _HUNDREDTH_BITS)
    label(chip)
    add(r0, _DUTIES)
    mov(r3, _CHANNELS)  # outputs left
    label(output)
    ldrb(r4, [r0, 0])
    ldrb(r5, [r1, 0])
    mul(r4, r5)
    add(r4, 50)
    mul(r4, r6)
    lsr(r4, r7)
    strb(r4, [r0, 0])
    add(r0, 1)
    add(r1, 1)
    sub(r3, 1)
    bne(output)
    sub(r2, 1)
    bne(chip)


@micropython.asm_thumb
def weigh(r0, r1, r2, r3):  # records, weights, loads, chips
    add(r3, r3, r3)  # parts left: even before six pixels, odd before two
    label(part)
    push({r3})
    mov(r7, 2)  # pixels left
    mov(r4, 1)
    tst(r3, r4)
    bne(begin)
    mov(r7, 6)
    add(r0, _DUTIES)
    label(begin)
    mov(r4, 0)  # the sums of LEDR, LEDG and LEDB
    mov(r5, 0)
    mov(r6, 0)

    label(pixel)
    ldrb(r3, [r0, 0])
    add(r4, r4, r3)
    ldrb(r3, [r0, 1])
    add(r5, r5, r3)
    ldrb(r3, [r0, 2])
    add(r6, r6, r3)
    add(r0, 3)
    sub(r7, 1)
    bne(pixel)

    ldrh(r3, [r1, _LEDR_WEIGHT])
    mul(r4, r3)
    ldrh(r3, [r1, _LEDG_WEIGHT])
    mul(r5, r3)
    ldrh(r3, [r1, _LEDB_WEIGHT])
    mul(r6, r3)
    add(r4, r4, r5)
    add(r4, r4, r6)
    str(r4, [r2, 0])
    add(r1, _PART_WEIGHTS)
    add(r2, 4)
    pop({r3})
    sub(r3, 1)
    bne(part)


@micropython.asm_thumb
def scale_duties(r0, r1, r2, r3):  # records, scales, share, chips
    mov(r7, 8)  # the shift that divides by 256
    label(chip)
    ldrh(r6, [r1, 0])
    mul(r6, r2)
    lsr(r6, r7)  # this chip's scale, times the share
    push({r1, r2, r3})
    mov(r1, 0xFF)
    lsl(r1, r7)
    lsl(r1, r7)
    add(r1, 0xFF)  # 0x00FF00FF: with a byte of room above each, two duties share a multiplication
    add(r0, _DUTIES)
    mov(r3, _CHANNELS // 4)  # words left

    label(four)
    ldr(r4, [r0, 0])
    mov(r5, r4)
    and_(r4, r1)  # the first and third duty
    mul(r4, r6)
    lsr(r4, r7)
    and_(r4, r1)
    lsr(r5, r7)
    and_(r5, r1)  # the second and fourth, whose products' high bytes land in their places
    mul(r5, r6)
    bic(r5, r1)
    orr(r4, r5)
    str(r4, [r0, 0])
    add(r0, 4)
    sub(r3, 1)
    bne(four)

    pop({r1, r2, r3})
    add(r1, 2)
    sub(r3, 1)
    bne(chip)
