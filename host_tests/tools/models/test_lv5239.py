"""The LV5239 model's framing and registers, against waveforms written out from the datasheet."""

import random

import pytest

from lumabus.models import DatasheetViolation, LV5239Bus, allowed_watts

START = "1111111110"
SHORTEST_FRAME = "1111111110 100000100 000001100 111111110"  # FFh to register 06h of chip 1


def clock_in(bus, bits):
    for bit in bits.replace(" ", ""):
        bus.sdata(bit == "1")
        bus.sclk(1)
        bus.sclk(0)


def words(*values):
    return "".join(f"{value:08b}0" for value in values)


def counters(bus):
    return bus.bad_blanks, bus.restarts, bus.short_frames


def three_wire_frame(bus, bits):
    bus.sden(1)
    clock_in(bus, bits)
    bus.sden(0)


def test_shortest_frame_latches_on_its_37th_bit_in_one_chip():
    bus = LV5239Bus([2, 1])
    clock_in(bus, SHORTEST_FRAME[:-1])
    assert bus.duties() == bytes(48)
    clock_in(bus, "0")
    assert bus.duties() == bytes(24) + b"\xff" + bytes(23)
    assert (bus.bits, list(bus.writes)) == (37, [(1, 6, b"\xff")])


@pytest.mark.parametrize(("ones", "duty"), [(8, 0), (9, 5), (10, 5), (40, 5)])
def test_start_is_nine_ones_or_more(ones, duty):
    bus = LV5239Bus([0])
    clock_in(bus, "1" * ones + "0" + words(0x80, 6, 5))
    assert bus.duties()[0] == duty


def test_register_wraps_after_1d_and_each_write_is_reported():
    bus, seen = LV5239Bus([31]), []
    bus.on_write = lambda *write: seen.append(write)
    clock_in(bus, START + words(0xBE, 0x1C, 1, 2, 3))
    assert seen == [(31, 0x1C, 1), (31, 0x1D, 2), (31, 0, 3)]
    assert list(bus.writes) == [(31, 0x1C, b"\1\2\3")]


def test_padding_with_ones_is_clean_but_nine_zeros_write():
    bus = LV5239Bus([0])
    clock_in(bus, START + words(0x80, 6, 1, 2) + "111" + START + words(0x80, 6, 9))
    assert (bus.duties()[:2], counters(bus)) == (b"\x09\x02", (0, 0, 0))
    clock_in(bus, "0" * 9)
    assert bus.duties()[:2] == b"\x09\x00"


def test_bad_blank_drops_its_byte_and_the_rest():
    bus = LV5239Bus([0])
    clock_in(bus, START + words(0x80, 6, 1) + "00000010 1" + words(3, 4))
    assert (bus.duties()[:4], counters(bus)) == (b"\1\0\0\0", (1, 0, 0))


def test_ff_with_a_bad_blank_begins_a_start():
    bus = LV5239Bus([0, 1])
    clock_in(bus, START + words(0x80, 6, 1) + "11111111 1" + "0" + words(0x82, 6, 7))
    assert (bus.chips[0].duties()[:2], bus.chips[1].duties()[0]) == (b"\1\0", 7)


@pytest.mark.parametrize("cut_after", range(1, 9))
def test_start_in_mid_byte_restarts(cut_after):
    bus = LV5239Bus([0])
    clock_in(bus, START + words(0x80, 6, 1) + "0" * cut_after + START + words(0x80, 9, 4))
    assert (bus.duties()[:4], counters(bus)) == (b"\1\0\0\4", (1, 1, 0))


def test_frame_with_no_data_is_short():
    bus = LV5239Bus([0])
    clock_in(bus, START + words(0x80, 6) + START)
    assert (bus.duties(), counters(bus), len(bus.writes)) == (bytes(24), (0, 0, 1), 0)


def test_frame_for_an_absent_chip_changes_nothing():
    bus = LV5239Bus([0])
    clock_in(bus, SHORTEST_FRAME)
    assert (bus.duties(), list(bus.writes)) == (bytes(24), [(1, 6, b"\xff")])


@pytest.mark.parametrize(
    ("frame", "complaint"),
    [
        ((0x81,), "slave byte"),
        ((0xC0,), "slave byte"),
        ((0x00,), "slave byte"),
        ((0x80, 0x1E), "no register 1Eh"),
        ((0x80, 0, 0xA0), "F_PWM code 5"),
        ((0x80, 0, 0xE0), "F_PWM code 7"),
        ((0x80, 0, 0x08), "reserved"),
        ((0x80, 0, 0x10), "reserved"),
        ((0x80, 1, 0x20), "reserved"),
        ((0x80, 2, 0x08), "reserved"),
        ((0x80, 0x1D, 0, 0xFF), "reserved"),
    ],
)
def test_forbidden_bytes_raise_and_the_next_frame_works(frame, complaint):
    bus = LV5239Bus([0])
    with pytest.raises(DatasheetViolation, match=complaint):
        clock_in(bus, START + words(*frame))
    bus.sclk(0)
    clock_in(bus, START + words(0x80, 6, 1))
    assert bus.chips[0].registers == bytes(6) + b"\1" + bytes(23)


def test_reset_clears_and_holds_the_bus_off():
    bus = LV5239Bus([1])
    clock_in(bus, SHORTEST_FRAME)
    bus.reset(1)
    clock_in(bus, SHORTEST_FRAME)
    bus.reset(0)
    clock_in(bus, words(1, 2))
    assert bus.duties() == bytes(24)
    clock_in(bus, SHORTEST_FRAME)
    assert bus.duties()[0] == 255


def test_browned_out_chip_misses_the_rest_of_its_frame():
    bus = LV5239Bus([0, 1])
    clock_in(bus, SHORTEST_FRAME + START + words(0x80, 6, 1))
    bus.chips[0].power_cycle()
    clock_in(bus, words(2))
    assert bus.duties()[:25] == bytes(24) + b"\xff"


@pytest.mark.parametrize(
    ("count", "duties", "short"),
    [(23, b"\0\0", 1), (24, b"\xff\0", 0), (31, b"\xff\0", 1), (32, b"\xff\x55", 0)],
)
def test_three_wire_latches_whole_bytes(count, duties, short):
    bus = LV5239Bus([1], three_wire=True)
    three_wire_frame(bus, "10000010000001101111111101010101"[:count])
    assert (bus.duties()[:2], bus.short_frames) == (duties, short)


def test_three_wire_ignores_the_bus_while_sden_is_low():
    bus = LV5239Bus([1], three_wire=True)
    three_wire_frame(bus, "10000010 00000110 00000001")
    clock_in(bus, "00000010" + SHORTEST_FRAME)
    bus.shift(b"\x82\x06\x07")
    assert bus.duties() == b"\1" + bytes(23)


@pytest.mark.parametrize("three_wire", [False, True])
def test_shift_agrees_with_the_pins_on_split_and_damaged_streams(three_wire):
    rng = random.Random(5239)

    def outcome(bus, feed, chunks):
        bus.sden(1)
        try:
            for chunk in chunks:
                feed(chunk)
        except DatasheetViolation as violation:
            return str(violation), bus.duties(), list(bus.writes)
        bus.sden(0)
        return bus.duties(), list(bus.writes), counters(bus), bus.bits

    lit = 0
    for _ in range(200):
        bits = ""
        for _ in range(1 if three_wire else 3):
            frame = [rng.choice([0x80, 0x82, 0x84]), rng.randrange(3, 16)]
            frame += rng.choices([0, 255, 254, 127, rng.randrange(256)], k=rng.randrange(20))
            bits += "".join(map("{:08b}".format, frame)) if three_wire else START + words(*frame)
        at = rng.randrange(len(bits))
        bits = bits[:at] + rng.choice(["", "0", "1", "11"]) + bits[at + 1 :]
        bits += "1" * (-len(bits) % 8)
        data = int(bits, 2).to_bytes(len(bits) // 8)
        split = rng.randrange(len(data))
        slow, fast = (LV5239Bus([0, 1], three_wire=three_wire) for _ in range(2))
        expected = outcome(slow, lambda chunk, bus=slow: clock_in(bus, chunk), [bits])
        assert outcome(fast, fast.shift, [data[:split], data[split:]]) == expected
        lit += any(slow.duties())
    assert lit > 100


def chip_with(*registers):
    bus = LV5239Bus([0])
    clock_in(bus, START + words(0x80, 0, *registers))
    return bus.chips[0]


def test_only_full_on_bits_reach_100_percent():
    levels = chip_with(0, 0, 0, 0x02, 0x00, 0x80, 255, 128).levels()
    assert levels == [255 / 256, 0.5, 0, 1] + [0] * 19 + [1]


def test_period_and_current_tables():
    assert [chip_with(code << 5).pwm_period_ms for code in range(5)] == [0.5, 1, 2, 4, 8]
    greens = [chip_with(0, code).current_percents[1] for code in range(8)]
    assert greens == [20, 31, 43, 54, 66, 77, 88, 100]


def test_load_of_the_datasheets_six_channels_at_20_ma_and_4_v():
    load = chip_with(7, 7, 7, 3, 3, 3).load(rt_kohm=48.8, v_out=4)
    assert (load.watts, load.supply_ma) == pytest.approx((0.48, 120))


def test_load_follows_group_current_and_duty():
    load = chip_with(7, 0, 7, 0, 0, 0, 0, 128).load(rt_kohm=48.8, v_out=1)
    assert (load.watts, load.supply_ma) == pytest.approx((0.002, 2))


@pytest.mark.parametrize(
    ("outsct", "watts", "ma"), [("low", 0.48, 480), ("mid", 0.66, 660), ("high", 1.2, 1200)]
)
def test_load_in_each_outsct_mode(outsct, watts, ma):
    chip = chip_with(7, 7, 7, 255, 255, 255)
    load = chip.load(rt_kohm=48.8, v_out=1, outsct=outsct, open_drain_ma=50)
    assert (load.watts, load.supply_ma) == pytest.approx((watts, ma))


def test_allowed_watts():
    assert [allowed_watts(c) for c in (-25, 25, 55, 85)] == pytest.approx([1.25, 1.25, 0.865, 0.48])
    with pytest.raises(ValueError, match="-25 to 85"):
        allowed_watts(86)


@pytest.mark.parametrize("board", [{"rt_kohm": 10}, {"rt_kohm": 30, "open_drain_ma": 101}])
def test_load_refuses_a_board_outside_the_ratings(board):
    with pytest.raises(DatasheetViolation):
        chip_with().load(v_out=1, **board)


@pytest.mark.parametrize("addresses", [[32], [-1], [3, 3]])
def test_bad_addresses(addresses):
    with pytest.raises(ValueError, match="0-31"):
        LV5239Bus(addresses)
