"""The fields of the LP8545's A0h-A7h, and its EEPROM sequences."""

import contextlib
import itertools
import random

import pytest

from lp8545 import LP8545, nvm
from lumabus.fakes import wire_lp8545
from support.lp_rigs import break_bus, micropython, rig  # noqa: F401

# ruff: noqa: F811 (the imported fixtures)

FACTORY = bytes.fromhex("7F B5 AF 7B 28 CF 64 2D")
XOOM = bytes.fromhex("A1 67 BF 3F 08 EA 64 2A")
FLAG = (False, True)
# Register, lowest bit, and the value of each code.
FIELDS = {
    "current_code": (0xA0, 0, range(256)),
    "boost_khz": (0xA1, 6, (156, 312, 625, 1250)),
    "detect_led_faults": (0xA1, 5, FLAG),
    "temp_limit_c": (0xA1, 3, (False, 110, 120, 130)),
    "slope_ms": (0xA1, 0, (0, 50, 75, 100, 150, 200, 300, 500)),
    "adapt_light_load": (0xA2, 7, FLAG),
    "adapt_slowly": (0xA2, 6, FLAG),
    "advanced_slope": (0xA2, 5, FLAG),
    "external_fet": (0xA2, 4, FLAG),
    "adaptive_boost": (0xA2, 3, FLAG),
    "boost": (0xA2, 2, FLAG),
    "boost_limit_a": (0xA2, 0, (0.9, 1.4, 2.0, 2.5)),
    "uvlo_v": (0xA3, 6, (False, 2.7, 5.4, 8.1)),
    "phase_shift": (0xA3, 5, FLAG),
    "current_resistor": (0xA4, 5, FLAG),
    "led_fault_v": (0xA4, 3, (2.3, 3.3, 4.3, 5.3)),
    "headroom_mv": (0xA4, 0, range(125, 1001, 125)),
    "vsync": (0xA5, 7, FLAG),
    "dither_bits": (0xA5, 5, range(4)),
    "boost_v": (0xA5, 0, range(10, 41)),
    "frequency_resistor": (0xA7, 2, FLAG),
    "hysteresis_bits": (0xA7, 0, (False, 11, 10, 8)),
}
# PWM_FREQ, the frequency at 5, 10, 20 and 40 MHz, and the resolution.
PWM_TABLE = """
11111 19232     -     -     -  8
11110 16828     -     -     -  8
11101 14424     -     -     -  8
11100 12020     -     -     -  8
11011  9616 19232     -     -  9
11010  7963 15927     -     -  9
11001  6386 12771     -     -  9
11000  4808  9616 19232     - 10
10111  4658  9316 18631     - 10
10110  4508  9015 18030     - 10
10101  4357  8715 17429     - 10
10100  4207  8414 16828     - 10
10011  4057  8114 16227     - 10
10010  3907  7813 15626     - 10
10001  3756  7513 15025     - 10
10000  3606  7212 14424     - 10
01111  3456  6912 13823     - 10
01110  3306  6611 13222     - 10
01101  3155  6311 12621     - 10
01100  3005  6010 12020     - 10
01011  2855  5710 11419     - 10
01010  2705  5409 10818     - 10
01001  2554  5109 10217     - 10
01000  2404  4808  9616 19232 11
00111  2179  4357  8715 17429 11
00110  1953  3907  7813 15626 11
00101  1728  3456  6912 13823 11
00100  1503  3005  6010 12020 11
00011  1202  2404  4808  9616 12
00010  1052  2104  4207  8414 12
00001   826  1653  3306  6611 12
00000   601  1202  2404  4808 13
"""
PWM_CELLS = [
    (int(code, 2), clock, int(hertz), int(bits))
    for code, *columns, bits in map(str.split, PWM_TABLE.strip().splitlines())
    for clock, hertz in enumerate(columns)
    if hertz != "-"
]


def image(model):
    return bytes(model.registers[0xA0:0xA8])


def pwm_pair(model):
    return model.registers[0xA3] & 31, model.registers[0xA4] >> 6


def pll_count(model):
    return int.from_bytes(image(model)[6:]) >> 3


def assert_reads(chip, **expected):
    assert {name: getattr(chip, name) for name in expected} == expected


def test_every_code_of_every_field_changes_only_its_own_bits(rig):
    for name, (address, shift, values) in FIELDS.items():
        chip, model = rig.lp8545()
        mask = (1 << (len(values) - 1).bit_length()) - 1 << shift
        for code, value in enumerate(values):
            setattr(chip, name, value)
            expected = bytearray(FACTORY)
            expected[address & 7] = FACTORY[address & 7] & ~mask | code << shift
            assert (name, image(model), getattr(chip, name)) == (name, expected, value)


def test_no_field_is_left_untested(rig):
    chip, _ = rig.lp8545()
    tested_below = {"current_ma", "pwm_clock_mhz", "pwm_hz", "pwm_bits", "pll_count", "vsync_hz"}
    assert set(chip.names()[4:]) == set(FIELDS) | tested_below


def test_the_factory_vector(rig):
    chip, _ = rig.lp8545({"nvm": FACTORY}, r_iset_kohm=16)
    assert round(chip.current_ma) == 23
    assert_reads(chip, current_code=127, boost_khz=625, temp_limit_c=120, slope_ms=200)
    assert_reads(chip, boost_limit_a=2.5, uvlo_v=2.7, phase_shift=True, pwm_hz=9616)
    assert_reads(chip, dither_bits=2, boost_v=25, pll_count=3205, vsync_hz=60)
    assert_reads(chip, vsync=True, current_resistor=True, frequency_resistor=True)


def test_the_xoom_vector(rig):
    chip, _ = rig.lp8545({"nvm": XOOM})
    assert round(chip.current_ma, 1) == 18.9
    assert_reads(chip, boost_khz=312, temp_limit_c=False, slope_ms=500, uvlo_v=False)
    assert_reads(chip, pwm_hz=19232, led_fault_v=3.3, boost_v=20, hysteresis_bits=10)


def test_the_last_boost_code_repeats_40_v_and_a_zero_count_has_no_rate(rig):
    chip, _ = rig.lp8545({"nvm": FACTORY[:5] + b"\x1f\0\0"})
    assert_reads(chip, boost_v=40, vsync_hz=None)


def test_current_without_the_resistor(rig):
    chip, model = rig.lp8545()
    assert chip.current_ma is None  # the factory turns the resistor on, and we were given none
    for code, ma in ((0, 0), (1, 0.12), (2, 0.24), (253, 29.76), (254, 29.88), (255, 30)):
        chip.current_ma = ma
        assert (model.registers[0xA0], model.registers[0xA4], chip.current_ma) == (code, 0x08, ma)


def test_current_with_the_resistor(rig):
    chip, model = rig.lp8545(r_iset_kohm=16)
    chip.current_ma = 23
    assert image(model) == FACTORY
    chip.current_code = 255
    chip.current_ma = chip.current_ma
    assert (model.registers[0xA0], round(chip.current_ma)) == (255, 46)
    chip.current_resistor = False
    chip.current_ma = 10
    assert (model.registers[0xA0], model.registers[0xA4]) == (85, 0x08)


def test_a_small_resistor_cannot_ask_for_more_than_50_ma(rig):
    chip, model = rig.lp8545(r_iset_kohm=10)
    with pytest.raises(ValueError, match=r"current_ma must be 0-49\.78 mA"):
        chip.current_ma = 51
    chip.current_ma = 49.78
    assert model.registers[0xA0] == 172


def test_every_cell_of_the_pwm_table_in_any_order(rig):
    # The model raises if a forbidden pair stands in the registers even between two writes.
    chip, model = rig.lp8545()
    for code, clock, hertz, bits in random.Random(1).sample(PWM_CELLS, len(PWM_CELLS)):
        chip.pwm_hz = 19232
        chip.pwm_clock_mhz = 5 << clock
        chip.pwm_hz = hertz
        assert pwm_pair(model) == (code, clock)
        assert_reads(chip, pwm_hz=hertz, pwm_bits=bits, frequency_resistor=False)


@pytest.mark.parametrize(("stored", "mhz", "pair"), [("3F08", 40, (8, 3)), ("28C8", 5, (31, 0))])
def test_a_restart_never_passes_through_a_forbidden_pair(rig, stored, mhz, pair):
    chip, model = rig.lp8545({"nvm": XOOM[:3] + bytes.fromhex(stored) + XOOM[5:]})
    chip.pwm_clock_mhz = mhz
    chip.off()
    chip.on()
    assert pwm_pair(model) == pair


def test_resolution_picks_the_clock(rig):
    chip, model = rig.lp8545()
    for bits, pair in ((12, (3, 3)), (9, (27, 0)), (11, (8, 2)), (10, (24, 1))):
        chip.pwm_bits = bits
        assert (pwm_pair(model), chip.pwm_hz) == (pair, 9616)


def test_forbidden_pairs_are_refused(rig):
    chip, model = rig.lp8545()
    for first, name, value, message in [
        ({}, "pwm_hz", 38464, "601-19232 Hz"),
        ({"pwm_hz": 19232}, "pwm_bits", 12, "[8, 9, 10, 11] at 19232 Hz"),
        ({"pwm_hz": 1202}, "pwm_clock_mhz", 40, "[5, 10] at 1202 Hz"),
        ({"pwm_clock_mhz": 10}, "pwm_hz", 601, "1202-19232 Hz"),
    ]:
        for setting in first.items():
            setattr(chip, *setting)
        chip.on()
        before = image(model)
        with pytest.raises(ValueError) as refusal:
            setattr(chip, name, value)
        chip.on()
        assert str(refusal.value).startswith(name) and str(refusal.value).endswith(message)
        assert image(model) == before


def test_pll_counts(rig):
    chip, model = rig.lp8545()
    for mhz, hertz, count in ((10, 75, 0xA6B), (5, 60, 0xC85), (20, 60, 3401), (40, 58, 3519)):
        chip.pwm_clock_mhz = mhz
        chip.vsync_hz = hertz
        assert (pll_count(model), chip.pll_count, round(chip.vsync_hz)) == (count, count, hertz)
    chip.pll_count = 8191
    assert image(model)[6:] == b"\xff\xfd"


def test_nearest_steps_and_range_errors(rig):
    chip, model = rig.lp8545()
    for name, value, message in [
        ("slope_ms", 501, "0|50|75|100|150|200|300|500 ms"),
        ("slope_ms", False, "0|50|75|100|150|200|300|500 ms"),
        ("temp_limit_c", 50, "off|110|120|130 C"),  # never taken as near enough to off
        ("uvlo_v", True, "off|2.7|5.4|8.1 V"),
        ("boost_v", 41, "10-40 V"),
        ("vsync_hz", 0, "58-55000 Hz"),
        ("current_ma", 31, "0-30 mA"),
    ]:
        with pytest.raises(ValueError) as refusal:
            setattr(chip, name, value)
        assert str(refusal.value) == f"{name} must be {message}"
    chip.on()
    assert image(model) == FACTORY
    chip.slope_ms, chip.uvlo_v, chip.pwm_hz, chip.temp_limit_c = 120, 6, 5000, "off"
    assert_reads(chip, slope_ms=100, uvlo_v=5.4, pwm_hz=4808, temp_limit_c=False)


def test_programming_happens_only_when_asked_and_needed(rig):
    chip, model = rig.lp8545()
    program = rig.python.module("lp8545.nvm").program
    chip.brightness, chip.slope_ms = 100, 200
    program(chip)
    chip.slope_ms = 100
    chip.off()
    chip.on()
    assert (model.nvm, model.programmings) == (FACTORY, 0)
    for _ in range(2):
        program(chip)
        assert (model.nvm, model.programmings) == (b"\x7f\xb3" + FACTORY[2:], 1)
        assert (model.registers[:2], model.registers[0x72]) == (b"\xff\x05", 0x80)


def test_programming_that_does_not_stick_is_found_out(rig):
    chip, model = rig.lp8545({"programming_sticks": False})
    chip.brightness, chip.slope_ms = 100, 100
    with pytest.raises(RuntimeError, match="did not keep"):
        rig.python.module("lp8545.nvm").program(chip)
    assert (model.registers[0], model.registers[0xA1]) == (0xFF, 0xB3)


def test_an_eeprom_that_is_never_ready_is_given_up_on(rig):
    chip, model = rig.lp8545()
    job = rig.python.module("lp8545.nvm").loading(chip)
    with pytest.raises(RuntimeError, match="not ready"):
        for ms in job:
            rig.clock.advance(min(ms, 10))  # so the model's 200 ms never pass
    assert model.nvm == FACTORY


def test_loading_drops_every_setting_but_the_external_fet(rig):
    chip, model = rig.lp8545(external_fet=True)
    chip.slope_ms, chip.boost_limit_a, chip.vsync_hz = 0, 0.9, 75
    rig.python.module("lp8545.nvm").load(chip)
    assert image(model) == FACTORY[:2] + b"\xbf" + FACTORY[3:]


@pytest.mark.parametrize("pins", [True, False])
def test_programming_that_loses_the_bus_is_ended(rig, pins):
    chip, model = rig.lp8545(pins=pins)
    chip.brightness, chip.slope_ms = 100, 100
    lost = [True]
    break_bus(model, lambda: lost and model.programmings)
    with pytest.raises(OSError):
        rig.python.module("lp8545.nvm").program(chip)
    assert model.registers[0x72] & 0x02 == (0 if pins else 0x02)  # only EN can reach it
    lost.clear()
    chip.on()
    assert (model.registers[0x72], model.registers[0]) == (0x80, 0xFF)


def test_one_error_at_any_point_of_programming_leaves_no_sequence_open():
    for missed in itertools.count():
        wires = wire_lp8545()
        chip = LP8545(wires.i2c)
        chip.brightness, chip.slope_ms = 100, 100
        transfers = itertools.count()
        break_bus(wires.model, lambda: next(transfers) == missed)  # noqa: B023
        with contextlib.suppress(OSError):
            nvm.program(chip)
        if next(transfers) <= missed:
            break
        chip.on()
        assert (wires.model.registers[0x72], wires.model.registers[0]) == (0x80, 0xFF)
    assert missed > 50


def test_programming_is_refused_during_under_voltage(rig):
    chip, model = rig.lp8545()
    program = rig.python.module("lp8545.nvm").program
    chip.brightness, chip.slope_ms = 100, 100
    model.inject("uvlo", lasting=True)
    with pytest.raises(RuntimeError, match="under-voltage"):
        program(chip)
    assert (model.programmings, model.registers[0], chip.faults) == (0, 0xFF, ["uvlo"])
    model.heal()  # and the fault that it has left latched is no obstacle
    program(chip)
    assert model.nvm[1] == 0xB3


def test_under_voltage_in_mid_programming_is_found_out(rig):
    chip, model = rig.lp8545()
    chip.slope_ms = 100
    with pytest.raises(RuntimeError, match="did not keep"):
        for ms in rig.python.module("lp8545.nvm").programming(chip):
            if model.registers[0x72] == 0x02:
                model.inject("uvlo")
            rig.clock.advance(ms)
    assert model.mode == "standby"
