"""The PIO program at clocks that the emulator cannot run at, on a small interpreter of its own."""

import pytest

from lumabus.models import LV5239Bus
from lv5239.program import assemble

JMP, OUT, SET = 0, 3, 7
PINS, X, Y = 0, 1, 2


def play(program, tick_ns, data, bus):
    bits = [byte >> shift & 1 for byte in data for shift in range(7, -1, -1)]
    scratch, counter, ticks = {X: 0, Y: 0}, 0, 0
    while True:
        word, counter = program[counter], (counter + 1) % len(program)
        kind, target, operand = word >> 13, word >> 5 & 7, word & 31
        bus.sclk(word >> 12 & 1, ticks * tick_ns)
        if kind == OUT:
            if not bits:
                return
            operand = int("".join(str(bits.pop(0)) for _ in range(operand)), 2)
        if kind in (OUT, SET) and target == PINS:
            bus.sdata(operand, ticks * tick_ns)
        elif kind in (OUT, SET):
            scratch[target] = operand
        elif kind == JMP:
            register = {2: X, 4: Y}[target]
            counter = operand if scratch[register] else counter
            scratch[register] -= 1
        ticks += 1 + (word >> 8 & 15)


@pytest.mark.parametrize("bit_rate", [None, 100_000, 1_234_567])
def test_the_timing_holds_at_any_system_clock(bit_rate):
    for mhz in range(18, 421):
        program, divider = assemble(mhz * 10**6, bit_rate)
        bus = LV5239Bus([1])
        play(program, divider * 1000 / mhz, [3, 0x82, 6, 0x55, 0xFF, 2, 0x82, 29, 1], bus)
        assert bus.duties() == b"\x55\xff" + bytes(21) + b"\x01"
        least = max(210, 1e9 / (bit_rate or 5e6))
        assert least - 1e-6 <= bus.shortest["tcy1"] < least * 1.2 + 3000 / mhz
