"""Dither, judged by the duties that the models hold from pass to pass."""

import itertools
import random

import pytest

from lumabus.frames import PROTOCOLS
from support.console import ok
from support.dither import GREYS, check_dark_greys, flashes, ideal, means
from support.loads import HOT, check_budgets, loads


@pytest.fixture
def dithered(make_board):
    def make(chips=4, bus=None, **light):
        bus = {"addresses": list(range(chips))} | (bus or {})
        light = {"dither": True, "gamma": 2.2} | light
        return make_board(bus=bus, light=light, zones={}, lp3933=None, lp8545=None)

    return make


def watch(board, ms, read=None):
    """Samples of the time in ms, and the duties."""
    read = read or board.duties
    samples = [(board.clock() / 1e6, read())]
    board.on_pass.append(lambda: samples.append((board.clock() / 1e6, read())))
    board.run(ms)
    board.on_pass.pop()
    return samples


def test_the_darkest_greys_are_told_apart(dithered):
    board = dithered()
    ok(board, *(f"set {grey - 1} {grey},{grey},{grey}" for grey in GREYS))
    samples = watch(board, 160)
    for color in range(3):
        check_dark_greys(means(samples)[color::3])
    for output in range(96):
        assert len({duties[output] for _, duties in samples} - {int(ideal(output // 3 + 1))}) <= 1


def test_black_and_full_are_still_and_so_is_the_bus(dithered):
    board = dithered(chips=1)
    ok(board, "set 0-3 white")
    bits = board.buses[0].bits
    assert {duties for _, duties in watch(board, 300)} == {b"\xff" * 12 + bytes(12)}
    assert board.buses[0].bits - bits < 400  # one background refresh at most
    ok(board, "set 3 9,9,9")
    assert {duties[:9] + duties[12:] for _, duties in watch(board, 50)} == {b"\xff" * 9 + bytes(12)}


def test_neighbours_are_out_of_step(dithered):
    board = dithered(gamma=1, brightness=50)
    ok(board, "fill 1,1,1")
    for _, duties in watch(board, 40):
        assert all(a != b for a, b in itertools.pairwise(duties))  # lamps
        assert all(a != b for a, b in itertools.pairwise(duties[::3]))  # pixels


def test_brightness_balance_and_the_limiter_keep_their_fractions(dithered):
    bus = HOT | {"balance": [100, 85, 70], "order": "GRB"}
    board = dithered(bus=bus, gamma=1, brightness=33, supply_ma=100)
    ok(board, "set 0 10,10,10")
    assert means(watch(board, 160))[:3] == pytest.approx([2.805, 3.3, 2.31], abs=0.05)
    ok(board, "brightness 100", "fill white", "set 0 250,25,10")
    green, red, blue = means(watch(board, 160))[:3]
    assert red < 15 and (green, blue) == pytest.approx((red * 0.085, red * 0.028), abs=0.05)


@pytest.mark.parametrize("fade", ["fill 32,32,32 fade=4s", "brightness 100 fade=4s"])
def test_a_slow_fade_from_black_is_smooth(dithered, fade):
    board = dithered(chips=1)
    ok(board, *(["brightness 0", "fill 32,32,32"] if "brightness" in fade else []), fade)
    levels = [sum(means(watch(board, 80))) / 24 for _ in range(50)]
    assert levels[8] > 0 and levels[-1] == pytest.approx(ideal(32), abs=0.1)
    assert all(-0.01 < after - before < 0.17 for before, after in itertools.pairwise(levels))


def test_a_fade_passes_between_two_colours(dithered):
    board = dithered(chips=1, gamma=1)
    ok(board, "fill 100,100,100", "fill 101,101,101 fade=1600")
    levels = [means(watch(board, 320))[0] for _ in range(5)]
    assert levels == pytest.approx([100.1, 100.3, 100.5, 100.7, 100.9], abs=0.06)


def test_full_on_bits_hold_and_give_way_to_a_fraction(dithered):
    board = dithered(chips=1, gamma=1)
    ok(board, "lv5239 0 full_on 0x1", "balance 1 50,50,50", "set 1 1,1,1")
    assert {levels[0] for _, levels in watch(board, 40, board.buses[0].levels)} == {1}
    ok(board, "brightness 99.8")
    seen = {levels[0] for _, levels in watch(board, 40, board.buses[0].levels)}
    assert seen == {254 / 256, 255 / 256}


def slowest_pattern(board):
    """The extra bits in use, and the longest time between two flashes of the dimmest lit lamp."""
    samples = watch(board, 200)
    level, output = min((level, n) for n, level in enumerate(means(samples)) if level)
    times = flashes(samples, output)
    bits = min(range(1, 7), key=lambda bits: abs(level * 2**bits - 1))
    return bits, (times[-1] - times[0]) / (len(times) - 1)


def show_sixteenths(board):
    board.send(PROTOCOLS["TPM2"](bytes(n % 16 for n in range(len(board.duties())))))
    board.run(400)


@pytest.mark.parametrize(("period_ms", "bits"), [(0.5, 4), (1, 4), (2, 3), (4, 2), (8, 1)])
def test_no_step_is_shorter_than_a_pwm_period(dithered, period_ms, bits):
    board = dithered(chips=2, gamma=1, brightness=6.25)
    ok(board, f"lv5239 1 pwm_period_ms {period_ms}")
    show_sixteenths(board)
    assert slowest_pattern(board) == (bits, pytest.approx(16, abs=1))


@pytest.mark.parametrize(("pass_ms", "bits"), [(2, 3), (4, 2), (9, 1)])
def test_the_bits_follow_the_pace_of_the_loop(dithered, pass_ms, bits):
    board = dithered(chips=1, gamma=1, brightness=6.25)
    board.on_pass.append(lambda: board.clock.advance(pass_ms))
    show_sixteenths(board)
    for _ in range(8):
        found, period_ms = slowest_pattern(board)
        assert found == bits and period_ms <= 20
    board.on_pass.clear()
    board.run(1300)
    assert slowest_pattern(board)[0] == 4


def test_one_long_stall_costs_no_bits(dithered):
    board = dithered(chips=1, gamma=1, brightness=6.25)
    show_sixteenths(board)
    board.clock.advance(300)
    board.run(170)
    assert slowest_pattern(board)[0] == 4


def test_a_bus_too_slow_to_dither_shows_the_nearest_duties(dithered, monkeypatch):
    board = dithered(chips=1)
    framer = board.runtime.framer

    def slow_framer(table):
        made = framer(table)
        send = made.send
        made.send = lambda *packets: (send(*packets), board.clock.advance(11))
        return made

    monkeypatch.setattr(board.runtime, "framer", slow_framer)
    board.reboot()
    ok(board, "fill 32,20,10")
    assert {duties for _, duties in watch(board, 100)} == {b"\3\1\0" * 8}


@pytest.mark.parametrize("seed", range(9))
def test_the_budgets_hold_even_if_every_output_takes_its_higher_duty(dithered, seed):
    rng = random.Random(seed)
    bus = HOT | {"outsct": ("low", "mid", "high")[seed % 3], "open_drain_ma": 100}
    bus |= {"rt_kohm": rng.choice((11, 30)), "v_out": rng.choice((0.7, 4, 42)), "order": "BRG"}
    supply_ma = (20, 300, 3000)[seed // 3]
    board = dithered(chips=3, bus=bus, supply_ma=supply_ma, ambient_c=rng.choice((0, 85)))
    board.on_pass.append(lambda: check_budgets(board))
    ok(board, "lv5239 0 full_on 0xf0f", "fill white fade=30")
    board.run(30)
    for top in (40, 100, 256):
        board.send(PROTOCOLS["TPM2"](bytes(rng.randrange(top) for _ in range(72))))
        board.run(3)
        highest = bytes(map(max, zip(*(duties for _, duties in watch(board, 20)), strict=True)))
        chips = board.buses[0].chips.values()
        before = [bytes(chip.registers) for chip in chips]
        for index, chip in enumerate(chips):
            chip.registers[6:] = highest[24 * index : 24 * index + 24]
        check_budgets(board)
        for chip, registers in zip(chips, before, strict=True):
            chip.registers[:] = registers
    ok(board, "lv5239 1 green_percent 100")


def test_the_room_for_dither_costs_little_of_a_budget(dithered):
    board = dithered(bus=HOT, supply_ma=1000)
    ok(board, "fill white")
    assert sum(load.supply_ma for load in loads(board)) > 950
