"""The PIO program that turns packets into 2-wire frames, and the clock divider that it needs.

It is assembled here because CircuitPython has no assembler built in.
"""

from array import array

from .timing import divide_up, phases

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

# PIO instructions, less their last operand: a count of bits, a value, or an address.
_JMP_X_DEC = const(0x0040)  # jmp x--
_JMP_Y_DEC = const(0x0080)  # jmp y--
_OUT_PINS = const(0x6000)
_OUT_Y = const(0x6040)
_SET_PINS = const(0xE000)
_SET_X = const(0xE020)
_NOP = const(0xA042)

# With one side-set pin, any instruction can drive SCLK and last for up to 16 ticks.
SIDE_SET_SHIFT = const(12)
_DELAY_SHIFT = const(8)
_MOST_TICKS = const(16)

_START_ONES = const(9)
_BYTE_BITS = const(8)
_NEXT_ONE = const(2)  # the program's two labels
_NEXT_BIT = const(8)


def assemble(system_hz: int, bit_rate: "int | None") -> "tuple[array[int], int]":
    """Return the instructions and a whole divider; a fractional one would jitter.

    SCLK is the side-set pin, and SDATA the `out` and `set` pin. The program takes a byte from each
    FIFO word (autopull 8, shifting left), and stalls only while SCLK is low.
    """
    ticks = phases(system_hz, bit_rate)
    divider = divide_up(max(ticks), _MOST_TICKS)
    setup, high, hold = [(divide_up(count, divider) - 1) << _DELAY_SHIFT for count in ticks]
    high |= 1 << SIDE_SET_SHIFT
    instructions = (
        # Y counts the packet's bytes, and X the bits. A bit is three instructions, one a phase.
        _OUT_Y | _BYTE_BITS,
        _SET_X | _START_ONES - 1,
        # _NEXT_ONE: the ones of START
        setup | _SET_PINS | 1,
        high | _NOP,
        hold | _JMP_X_DEC | _NEXT_ONE,
        # its BLANK
        setup | _SET_PINS | 0,
        high | _SET_X | _BYTE_BITS - 1,
        hold | _NOP,
        # _NEXT_BIT: the bits of a byte
        setup | _OUT_PINS | 1,
        high | _NOP,
        hold | _JMP_X_DEC | _NEXT_BIT,
        # its BLANK
        setup | _SET_PINS | 0,
        high | _SET_X | _BYTE_BITS - 1,
        hold | _JMP_Y_DEC | _NEXT_BIT,
    )
    return array("H", instructions), divider
