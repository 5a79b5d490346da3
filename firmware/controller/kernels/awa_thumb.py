"""`kernels.awa` in Thumb assembly, where viper's code would be four times slower."""

# mypy: ignore-errors
# ruff: noqa: ANN001, ANN201, F821

import micropython


# Instructions that MicroPython's assembler lacks are given as data.
@micropython.asm_thumb
def add_awa(r0, r1, r2):  # buffer, sums, end
    push({r1})
    ldr(r4, [r1, 0])  # F1
    ldr(r5, [r1, 4])  # F2
    ldr(r6, [r1, 8])  # EXT
    ldr(r7, [r1, 12])  # position
    add(r0, 6)
    sub(r2, 6)
    b(test)
    label(byte)
    data(2, 0x5DC3)  # ldrb r3, [r0, r7]
    add(r4, r4, r3)
    eor(r3, r7)
    data(2, 0xB2DB)  # uxtb r3, r3
    add(r6, r6, r3)
    add(r7, 1)
    add(r5, r5, r4)
    bcc(test)
    add(r5, 1)  # the lost 2**32 is 1, modulo 255
    label(test)
    cmp(r7, r2)
    blt(byte)
    data(2, 0x0C2B)  # lsrs r3, r5, #16: and so is 2**16, which keeps F2 a small integer
    data(2, 0xB2AD)  # uxth r5, r5
    add(r5, r5, r3)
    pop({r1})
    str(r4, [r1, 0])
    str(r5, [r1, 4])
    str(r6, [r1, 8])
    str(r7, [r1, 12])
