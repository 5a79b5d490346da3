"""The PIO program that turns packets into 2-wire frames, and the clock divider that it needs."""

from array import array

from .hardware import phases


def assemble(system_hz: int, bit_rate: "int | None") -> "tuple[array[int], int]":
    """Return the instructions and a whole divider; a fractional one would jitter.

    SCLK is the side-set pin, and SDATA the `out` and `set` pin. The program takes a byte from each
    FIFO word (autopull 8, shifting left), and stalls only while SCLK is low.
    """
    divider = -(-phases(system_hz, bit_rate)[1] // 16)  # an instruction lasts 16 ticks at most
    setup, high, hold = ((-(-ticks // divider) - 1) << 8 for ticks in phases(system_hz, bit_rate))
    high |= 0x1000
    instructions = (
        0x6048,  #         out y, 8       the packet's length
        0xE028,  #         set x, 8
        0xE001 | setup,  # set pins, 1    2: START, nine ones
        0xA042 | high,  #  nop
        0x0042 | hold,  #  jmp x--, 2
        0xE000 | setup,  # set pins, 0    its BLANK
        0xE027 | high,  #  set x, 7
        0xA042 | hold,  #  nop
        0x6001 | setup,  # out pins, 1    8: the bits of a byte
        0xA042 | high,  #  nop
        0x0048 | hold,  #  jmp x--, 8
        0xE000 | setup,  # set pins, 0    its BLANK
        0xE027 | high,  #  set x, 7
        0x0088 | hold,  #  jmp y--, 8
    )  # fmt: skip
    return array("H", instructions), divider
