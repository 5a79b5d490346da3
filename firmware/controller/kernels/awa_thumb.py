"""`kernels.awa` in Thumb assembly, where viper's code would be four times slower."""

# mypy: ignore-errors
# ruff: noqa: ANN001, ANN201, F821

import micropython

from controller import const

# Byte offsets in `sums`.
_F1 = const(0)
_F2 = const(4)
_EXT = const(8)
_POSITION = const(12)


@micropython.asm_thumb
def add_awa(r0, r1, r2, r3):  # buffer, first, end, sums
    push({r3})
    add(r2, r0, r2)  # r2: the address after the last byte
    add(r0, r0, r1)  # r0: the address of the next byte
    mov(r1, 255)
    mov(r4, 0)  # F1
    mov(r5, 0)  # F2
    mov(r6, 0)  # EXT
    ldr(r7, [r3, _POSITION])
    cmp(r7, 0)
    beq(test)
    ldr(r4, [r3, _F1])
    ldr(r5, [r3, _F2])
    ldr(r6, [r3, _EXT])
    b(test)

    label(next_byte)
    ldrb(r3, [r0, 0])
    add(r4, r4, r3)  # F1 += byte
    eor(r3, r7)
    and_(r3, r1)
    add(r6, r6, r3)  # EXT += (byte ^ position) & 255
    add(r0, 1)
    add(r7, 1)
    add(r5, r5, r4)  # F2 += F1
    bcc(test)
    add(r5, 1)  # the lost 2**32 is 1, modulo 255
    label(test)
    cmp(r0, r2)
    bcc(next_byte)

    # So is 2**16. Adding F2's halves keeps it a small integer, which Python need not allocate.
    mov(r1, 16)
    mov(r3, r5)
    lsr(r3, r1)
    lsl(r5, r1)
    lsr(r5, r1)
    add(r5, r5, r3)

    pop({r3})
    str(r4, [r3, _F1])
    str(r5, [r3, _F2])
    str(r6, [r3, _EXT])
    str(r7, [r3, _POSITION])
