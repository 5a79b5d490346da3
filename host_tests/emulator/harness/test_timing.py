"""Edge times from the emulated CPU and PIO, against cycle counts known beforehand."""

from itertools import pairwise

import pytest

from lumabus.emulator import watch

CYCLE_NS = 8
# Each bit is a pulse: 3 ticks for a 0 and 8 for a 1, with 2 low ticks before the next.
PULSES = """
import rp2, time
from machine import Pin

@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, autopull=True, pull_thresh=8, fifo_join=rp2.PIO.JOIN_TX)
def pulses():
    wrap_target()
    label("next")
    out(x, 1).side(0)[1]
    jmp(not_x, "next").side(1)[2]
    nop().side(1)[4]
    wrap()

data, channels = bytes(range(100, 124)), []
for number, divider in enumerate((1, 2, 5, 40)):
    machine = rp2.StateMachine(number, pulses, 125_000_000 // divider, sideset_base=Pin(number))
    machine.active(1)
    dma = rp2.DMA()
    control = dma.pack_ctrl(size=0, inc_write=False, treq_sel=number)
    dma.config(read=data, write=machine, count=len(data), ctrl=control)
    channels.append(dma)
"""


def record(pico, pin):
    times = []
    watch(pico, pin, lambda _, ns: times.append(ns))
    return times


def cycles(times):
    return [(end - start) / CYCLE_NS for start, end in pairwise(times)]


def test_four_state_machines_keep_exact_time_whether_the_cpu_sleeps_or_spins(blank_pico):
    pico = blank_pico
    pico.exec(PULSES)
    pins = [record(pico, pin) for pin in range(4)]
    bits = "".join(f"{byte:08b}" for byte in range(100, 124))
    ticks = [length for bit in bits for length in (8 if bit == "1" else 3, 2)][:-1]
    for wait in "time.sleep_ms(2)", "while dma.active(): pass":
        pico.exec(f"for dma in channels: dma.read = data; dma.active(1)\n{wait}")
        pico.run(1)
        for times, divider in zip(pins, (1, 2, 5, 40), strict=True):
            assert cycles(times) == [length * divider for length in ticks]
            times.clear()


def test_a_joined_fifo_holds_eight_words_and_pull_ifempty_spares_a_loaded_osr(blank_pico):
    levels = blank_pico.exec("""
        import rp2, time

        @rp2.asm_pio(fifo_join=rp2.PIO.JOIN_TX)
        def program():
            pull()
            pull(ifempty)
            wait(1, irq, 0)

        machine = rp2.StateMachine(0, program)
        machine.put(bytes(8))
        print(machine.tx_fifo())
        machine.active(1)
        print(machine.tx_fifo())
    """)
    assert levels.split() == ["8", "7"]


def test_the_cpu_takes_the_cycles_that_the_cortex_m0_plus_manual_gives(blank_pico):
    blank_pico.exec("import machine; machine.Pin(2, machine.Pin.OUT)")
    times = record(blank_pico, 2)
    blank_pico.exec("""
        @micropython.asm_thumb
        def toggle(r0, r1, r2):
            cpsid(i)
            str(r1, [r0, 0x1C])
            str(r1, [r0, 0x1C])
            add(r3, 1)
            str(r1, [r0, 0x1C])
            ldr(r3, [r2, 0])
            str(r1, [r0, 0x1C])
            b(taken)
            label(taken)
            str(r1, [r0, 0x1C])
            cpsie(i)

        toggle(0xD0000000, 1 << 2, bytearray(4))
    """)
    # A store to SIO takes 1 cycle; then that store with an ADD (1), a load (2), a branch (2).
    assert cycles(times) == [1, 2, 3, 3]


def test_the_quick_core_computes_the_same_and_leaves_close_edges_to_the_exact_one(blank_pico):
    work = """
        import machine, time
        pin, total = machine.Pin(2, machine.Pin.OUT), 0
        began = time.ticks_us()
        for n in range(1, 60):
            total += n * n // 7 + len(str(n / 3))
        print(total, time.ticks_us() - began)

        @micropython.viper
        def pulse(sio: ptr32):
            sio[7] = 4; sio[7] = 4; sio[7] = 4; sio[7] = 4
        pulse(0xD0000000)
    """
    results, times = {}, record(blank_pico, 2)
    for timing in "exact", "quick":
        blank_pico.timing = timing
        results[timing] = *map(int, blank_pico.exec(work).split()), cycles(times[-4:])
    total, took_us, edges = results["exact"]
    assert results["quick"] == (total, pytest.approx(took_us, rel=0.3), edges)


def test_the_cache_has_two_ways_of_8_kb_and_charges_60_cycles_for_a_miss(blank_pico):
    pico = blank_pico
    pico.timing = "estimate"

    def cost(*addresses):
        began = pico.ns
        for address in addresses:
            pico.chip.rp2040.read_uint8(address)
        return (pico.ns - began) / CYCLE_NS

    first, second, third = range(0x10100000, 0x10106000, 0x2000)
    assert [cost(first), cost(first + 7), cost(first + 8), cost(0x20000000)] == [60, 0, 60, 0]
    assert [cost(second), cost(first, second)] == [60, 0]
    assert [cost(third), cost(second), cost(first)] == [60, 0, 60]
    pico.timing = "exact"
    assert cost(third) == 0
