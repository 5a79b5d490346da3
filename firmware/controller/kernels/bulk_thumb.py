"""`kernels.bulk` in Thumb assembly, where viper's code would be four times slower."""

# mypy: ignore-errors
# ruff: noqa: ANN001, ANN201, F821

import micropython


# Instructions that MicroPython's assembler lacks are given as data.
@micropython.asm_thumb
def add_loads(r0, r1, r2):  # colors, levels, loads
    push({r2})
    ldr(r3, [r2, 0])
    add(r0, r0, r3)
    ldr(r3, [r2, 4])  # parts left: even before six pixels, odd before two
    label(part)
    push({r3})
    mov(r7, 6)
    data(2, 0x085B)  # lsrs r3, r3, #1
    bcc(start)
    mov(r7, 2)
    label(start)
    mov(r4, 0)
    mov(r5, 0)
    mov(r6, 0)
    label(pixel)
    ldrb(r3, [r0, 0])
    data(2, 0x5CCB)  # ldrb r3, [r1, r3]
    add(r4, r4, r3)
    ldrb(r3, [r0, 1])
    data(2, 0x5CCB)
    add(r5, r5, r3)
    ldrb(r3, [r0, 2])
    data(2, 0x5CCB)
    add(r6, r6, r3)
    add(r0, 3)
    sub(r7, 1)
    bne(pixel)
    ldr(r3, [r2, 8])
    mul(r4, r3)
    ldr(r3, [r2, 12])
    mul(r5, r3)
    ldr(r3, [r2, 16])
    mul(r6, r3)
    add(r4, r4, r5)
    add(r4, r4, r6)
    str(r4, [r2, 20])
    add(r2, 16)
    pop({r3})
    sub(r3, 1)
    bne(part)
    ldr(r3, [r2, 8])  # the cap
    pop({r2})
    ldr(r7, [r2, 4])
    mov(r0, 0)
    label(chip)
    ldr(r4, [r2, 20])
    ldr(r5, [r2, 36])
    add(r4, r4, r5)
    cmp(r4, r3)
    blt(fits)
    mov(r4, r3)
    label(fits)
    add(r0, r0, r4)
    add(r2, 32)
    sub(r7, 2)
    bne(chip)


@micropython.asm_thumb
def write_duties(r0, r1, r2, r3):  # colors, levels, records, plan
    ldrh(r7, [r3, 0])  # chip
    ldrh(r4, [r3, 4])
    add(r0, r0, r4)
    mov(r4, 24)
    mul(r4, r7)
    add(r0, r0, r4)
    mov(r4, 32)
    mul(r4, r7)
    add(r2, r2, r4)
    label(chip)
    push({r7})
    add(r4, r3, r7)
    add(r4, r4, r7)
    ldrh(r6, [r4, 12])  # its scale
    add(r2, 8)
    mov(r7, 8)
    label(pixel)
    ldrb(r4, [r0, 0])
    ldrh(r5, [r3, 6])
    data(2, 0x5D0C)  # ldrb r4, [r1, r4]
    mul(r4, r6)
    data(2, 0x0A24, 0x5554)  # lsrs r4, r4, #8; strb r4, [r2, r5]
    ldrb(r4, [r0, 1])
    ldrh(r5, [r3, 8])
    data(2, 0x5D0C)
    mul(r4, r6)
    data(2, 0x0A24, 0x5554)
    ldrb(r4, [r0, 2])
    ldrh(r5, [r3, 10])
    data(2, 0x5D0C)
    mul(r4, r6)
    data(2, 0x0A24, 0x5554)
    add(r0, 3)
    add(r2, 3)
    sub(r7, 1)
    bne(pixel)
    pop({r7})
    add(r7, 1)
    ldrh(r4, [r3, 2])
    cmp(r7, r4)
    blt(chip)
