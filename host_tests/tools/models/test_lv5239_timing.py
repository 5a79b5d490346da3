"""Every row of the LV5239's timing table passes at its minimum, and fails just under it."""

import pytest

from lumabus.models import LV5239Bus, TimingViolation

# The minimum, and edges of which the last comes that long after time 0.
ROWS = {
    "tcy1": (200, [("sden", 1, -500), ("sclk", 1, 0), ("sclk", 0, 100)], ("sclk", 1)),
    "ts0": (90, [("sden", 1, 0)], ("sclk", 1)),
    "ts1": (60, [("sden", 1, -500), ("sdata", 1, 0)], ("sclk", 1)),
    "th0": (200, [("sden", 1, -500), ("sclk", 1, -100), ("sclk", 0, 0)], ("sden", 0)),
    "th1": (60, [("sden", 1, -500), ("sclk", 1, -100), ("sclk", 0, 0)], ("sdata", 1)),
    "tw1L": (90, [("sden", 1, -500), ("sclk", 1, -200), ("sclk", 0, 0)], ("sclk", 1)),
    "tw1H": (90, [("sden", 1, -500), ("sclk", 1, 0)], ("sclk", 0)),
    "tw2L": (1000, [("sden", 1, -500), ("sden", 0, 0)], ("sden", 1)),
}
CASES = [(symbol, True) for symbol in ROWS]
CASES += [(symbol, False) for symbol in ("tcy1", "ts1", "th1", "tw1L", "tw1H")]


def play(edges, **options):
    bus = LV5239Bus([0], **options)
    for pin, level, ns in edges:
        getattr(bus, pin)(level, ns)
    return bus


@pytest.mark.parametrize(("symbol", "three_wire"), CASES)
def test_row(symbol, three_wire):
    minimum, lead_in, last = ROWS[symbol]
    bus = play([*lead_in, (*last, minimum)], three_wire=three_wire)
    assert (bus.shortest[symbol], bus.last_edge_ns) == (minimum, minimum)
    play([*lead_in, (*last, minimum - 1e-7)], three_wire=three_wire)
    with pytest.raises(TimingViolation, match=f"minimum is {minimum} ns") as caught:
        play([*lead_in, (*last, minimum - 0.01)], three_wire=three_wire)
    assert caught.value.parameter == symbol


@pytest.mark.parametrize(("rise", "move"), [(0, 500), (None, None)])
@pytest.mark.parametrize(("pin", "level", "symbol"), [("sdata", 1, "th1"), ("sden", 0, "th0")])
def test_nothing_may_move_while_sclk_is_high(pin, level, symbol, rise, move):
    with pytest.raises(TimingViolation, match=symbol):
        play([("sden", 1, None), ("sclk", 1, rise), (pin, level, move)], three_wire=True)


def test_hardware_spi_meets_only_the_hold_from_the_rise():
    data_moves_on_the_fall = [("sclk", 1, 0), ("sclk", 0, 100), ("sdata", 1, 100)]
    assert play(data_moves_on_the_fall, hold_from_rise=True).shortest["th1"] == 100
    with pytest.raises(TimingViolation, match="th1"):
        play(data_moves_on_the_fall)
    with pytest.raises(TimingViolation, match="th1"):
        play([("sclk", 1, 0), ("sdata", 1, 59)], hold_from_rise=True)


def test_shortest_legal_bit_is_210_ns():
    edges = []
    for index, bit in enumerate("1111111110100000000000001100010101010"):
        at = 210 * index
        edges += [("sdata", int(bit), at), ("sclk", 1, at + 60), ("sclk", 0, at + 150)]
    bus = play(edges)
    assert bus.duties()[0] == 0x55
    assert bus.shortest == {"tcy1": 210, "ts1": 60, "th1": 60, "tw1H": 90, "tw1L": 120}


def test_repeated_level_is_no_edge():
    bus = play([("sclk", 1, 0), ("sclk", True, 1), ("sdata", 0, 2)])
    assert (bus.bits, bus.last_edge_ns) == (1, 0)


def test_another_device_may_use_the_wires_while_sden_is_low():
    bus = play([("sclk", 1, 0), ("sdata", 1, 1), ("sclk", 0, 2)], three_wire=True)
    assert bus.shortest == {}


def test_a_reset_pulse_is_measured():
    bus = LV5239Bus([0])
    bus.reset(1, 100)
    bus.reset(0, 400)
    for ns in (1000, 2000):
        bus.sclk(1, ns)
        bus.sclk(0, ns + 100)
    assert (bus.reset_high_ns, bus.reset_rest_ns) == (300, 600)
