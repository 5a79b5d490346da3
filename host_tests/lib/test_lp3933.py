import math

import pytest

from lumabus.models import DatasheetViolation
from support.lp_rigs import after_each_write, micropython, rig  # noqa: F401

# ruff: noqa: F811 (the imported fixtures)

# Each output's ON/OFF register, its SLOPE/DUTY register, and its bit in 00h and 07h.
OUTPUTS = {
    "r1": (0x01, 0x04, 0x20),
    "g1": (0x02, 0x05, 0x10),
    "b1": (0x03, 0x06, 0x08),
    "r2": (0x2A, 0x2D, 0x04),
    "g2": (0x2B, 0x2E, 0x02),
    "b2": (0x2C, 0x2F, 0x01),
}
FULL = 0.332  # the datasheet's largest duty outside flash mode


def lit(model):
    return {name: round(level, 3) for name, level in model.light().items() if level}


def trace(rig, model, output, ms):
    """An output's level at each millisecond, as a share of the most it can be."""
    levels = []
    for _ in range(ms):
        rig.clock.advance(1)
        levels.append(model.light()[output] / FULL)
    return levels


@pytest.mark.parametrize("nrst", [True, False])
def test_a_new_driver_resets_a_chip_that_was_left_lit(rig, nrst):
    chip, model = rig.lp3933(nrst=nrst)
    fresh = bytes(model.registers)
    assert fresh == bytes(13) + b"\x3f" + bytes(34)
    chip.color(2, 0xFFFFFF)
    chip.boost_v = 4.1
    wires = rig.wires
    rig.python.module("lp3933").LP3933(wires.spi, wires.ss, wires.nrst if nrst else None)
    assert model.registers == fresh


def test_reset_pulses_nrst(rig):
    chip, model = rig.lp3933()
    chip.wled_ma = 5
    model.connected = False  # so that only the pin can do it
    chip.reset()
    assert (model.registers[0x09], model.mode, chip.wled_ma) == (0, "standby", 0)


def test_boost_table(rig):
    chip, model = rig.lp3933()
    assert chip.boost_v == 5
    volts = [4.1, 4.25, 4.4, 4.55, 4.7, 4.85, 5, 5.15, 5.3]
    for value, code in zip(volts, b"\x00\x01\x03\x07\x0f\x1f\x3f\x7f\xff", strict=True):
        chip.boost_v = value
        assert (model.registers[0x0D], chip.boost_v) == (code, value)
    assert not model.awake


@pytest.mark.parametrize(("name", "address"), [("wled", 0x09), ("cled", 0x0A)])
def test_every_white_current_is_lit_when_the_call_returns(rig, name, address):
    chip, model = rig.lp3933()
    for code in range(255, 0, -1):
        setattr(chip, f"{name}_ma", code / 10)
        assert (model.registers[address], lit(model)) == (code, {name: code / 10})
        assert getattr(chip, f"{name}_ma") == code / 10


def test_a_level_of_zero_does_not_wake_the_chip(rig):
    chip, model = rig.lp3933()
    chip.wled_ma = chip.r1_duty_percent = 0
    chip.color(1, 0)
    assert not model.awake


@pytest.mark.parametrize("output", OUTPUTS)
def test_each_output_has_its_own_fields(rig, output):
    chip, model = rig.lp3933()
    on_off, slope_duty, bit = OUTPUTS[output]
    for code in range(16):
        values = {
            "duty_percent": round(code * 100 / 15, 2),
            "slope_ms": 62 * (15 - code) or 31,
            "on_16ths": code,
            "off_16ths": 15 - code,
        }
        for name, value in values.items():
            setattr(chip, f"{output}_{name}", value)
        assert model.registers[slope_duty] == (15 - code) << 4 | code
        assert model.registers[on_off] == code << 4 | 15 - code
        assert {name: getattr(chip, f"{output}_{name}") for name in values} == values
    setattr(chip, f"{output}_on_16ths", 0)
    assert lit(model) == {output: FULL}
    setattr(chip, f"{output}_pwm", True)
    model.pwm_led = 0.5
    assert (model.registers[0x07], lit(model)) == (bit, {output: FULL / 2})
    setattr(chip, f"{output}_enable", False)
    assert (model.registers[0x00], lit(model)) == (0xC0, {})


def test_flags_and_periods(rig):
    chip, model = rig.lp3933()
    flags = {
        0x00: {"rgb_pwm": 7, "rgb_start": 6},
        0x08: {"wled_pwm": 3, "cled_pwm": 2, "en_wled": 1, "en_cled": 0},
        0x0B: {"awake": 6, "en_boost": 5, "en_flash1": 4, "en_flash2": 3},
    }
    for address, bits in flags.items():
        for name, bit in bits.items():
            for value, on in ((True, 1), ("off", 0), (1, 1), (False, 0)):
                setattr(chip, name, value)
                assert model.registers[address] == on << bit
                assert getattr(chip, name) is bool(on)
    for code, ms in enumerate((250, 500, 1000, 2000)):
        chip.period_ms = ms
        assert (model.registers[0x07], chip.period_ms) == (code << 6, ms)


def test_flash_mode_triples_one_group_and_direct_mode_ignores_duty(rig):
    chip, model = rig.lp3933()
    chip.color(1, 0xFF0000)
    chip.color(2, (0, 0, 255))
    chip.en_flash2 = True
    assert lit(model) == {"r1": FULL, "b2": 0.996}
    chip.rgb_pwm = False
    assert lit(model) == {"r1": 1, "b2": 1}
    chip.color(1, 0)
    assert lit(model) == {"b2": 1}


def test_standby_and_wake_wait_for_the_start_up(rig):
    chip, model = rig.lp3933()
    chip.wake()
    assert (model.mode, model.boost_v) == ("normal", None)
    chip.en_boost = True
    assert (model.boost_v, model.boost_settled) == (5, True)
    chip.cled_ma = 3
    chip.standby()
    assert (model.mode, lit(model)) == ("standby", {})
    chip.wake()
    assert (lit(model), model.boost_settled) == ({"cled": 3}, True)
    before = rig.clock.ns
    chip.cled_ma = 4
    assert rig.clock.ns == before


def test_a_value_between_steps_takes_the_nearest(rig):
    chip, _ = rig.lp3933()
    for name, value, real in [
        ("boost_v", 4.6, 4.55),
        ("boost_v", 4.65, 4.7),
        ("wled_ma", 12.46, 12.5),
        ("period_ms", 800, 1000),
        ("g2_slope_ms", 100, 124),
        ("b1_duty_percent", 45, 46.67),
        ("boost_v", 5.3000002, 5.3),  # as single precision has them
        ("boost_v", 4.0999999, 4.1),
    ]:
        setattr(chip, name, value)
        assert getattr(chip, name) == real


def test_bad_values_name_the_range_and_change_nothing(rig):
    chip, model = rig.lp3933()
    before = bytes(model.registers)
    ranges = {
        "wled_ma": ("0-25.5 mA", -0.1, 25.6, True),
        "boost_v": ("4.1-5.3 V", 4.09, 5.31),
        "period_ms": ("250|500|1000|2000 ms", 249, 2001, "250"),
        "b2_duty_percent": ("0-100 %", 101, False, "on"),
        "awake": ("off|on", 2, -1, 0.5),
    }
    for name, (allowed, *values) in ranges.items():
        for value in (*values, math.nan, math.inf, 10**400, None, "", [1]):
            with pytest.raises(ValueError) as refusal:
                setattr(chip, name, value)
            assert str(refusal.value) == f"{name} must be {allowed}"
    for method, args, message in [
        ("color", (3, 0xFF), "group must be 1 or 2"),
        ("color", (True, 0xFF), "group"),
        ("color", (1, 0x1000000), "color"),
        ("color", (1, (255, 0, 256)), "0-255"),
        ("color", (1, (255, 0)), "color"),
        ("blink", (1, 0xFF, 3000), "period_ms"),
        ("blink", (1, 0xFF, 1000, 1000), "on_ms must be 62.5-937.5 ms"),
        ("blink", (1, 0xFF, 1000, 500, -1), "slope_ms must be 0-1000 ms"),
        ("read", (0x0C,), "00-0B, 0D or 2A-2F"),
        ("write", (0x30, 0), "00-0B, 0D or 2A-2F"),
        ("write", (0x09, 256), "0-255"),
        ("write", (0x0D, 0x05), "0Dh"),
    ]:
        with pytest.raises(ValueError, match=message):
            getattr(chip, method)(*args)
    chip.restore()
    assert model.registers == before


def test_a_misspelt_setting_is_an_error(rig):
    chip, _ = rig.lp3933()
    for name in ("wled", "r3_enable", "r1wled_ma", "r1_", "wled_ma 09"):
        with pytest.raises(AttributeError):
            setattr(chip, name, 1)
    assert not hasattr(chip, "_enable")


def test_color_is_steady_and_leaves_the_other_group_alone(rig):
    chip, model = rig.lp3933()
    chip.color(2, 0x0000FF)
    chip.blink(1, 0xFFFFFF)
    chip.color(1, 0xFF8800)
    for _ in range(12):
        assert lit(model) == {"r1": FULL, "g1": round(FULL * 8 / 15, 3), "b2": FULL}
        rig.clock.advance(100)


@pytest.mark.parametrize(
    ("period", "on", "real"), [(1000, 250, 250), (500, None, 250), (2000, 1870, 1875)]
)
def test_blink_keeps_its_times(rig, period, on, real):
    chip, model = rig.lp3933()
    chip.blink(2, 0x00FF00, period, on)
    levels = trace(rig, model, "g2", 2 * period)[period:]
    assert sum(level > 0.5 for level in levels) == pytest.approx(real, abs=2)


@pytest.mark.parametrize(("asked", "real"), [(0, 14), (434, 434)])
def test_the_datasheets_slopes_at_duty_7(rig, asked, real):
    chip, model = rig.lp3933()
    chip.blink(1, (7 * 17, 0, 0), 2000, 1000, asked)
    levels = trace(rig, model, "r1", 4000)[2000:]
    assert sum(0 < level < 7 / 15 - 1e-6 for level in levels) == pytest.approx(2 * real, abs=3)


def test_breathe_reaches_both_ends_with_its_outputs_in_step(rig):
    chip, model = rig.lp3933()
    chip.breathe(1, 0xFF8800, 1000)
    rig.clock.advance(1000)
    for output, peak in (("r1", 1), ("g1", 8 / 15)):
        levels = trace(rig, model, output, 1000)
        assert (min(levels), max(levels)) == pytest.approx((0, peak))
        assert sum(0 < level < peak - 1e-6 for level in levels) > 980


def test_the_guessed_bits_can_be_moved(rig):
    bits = {
        "en_flash1": 0,
        "en_flash2": 7,
        "wled_pwm": 7,
        "cled_pwm": 6,
        "en_wled": 5,
        "en_cled": 1,
    }
    chip, model = rig.lp3933(bits)
    chip.wled_ma, chip.cled_ma = 10, 20
    chip.color(1, 0xFF0000)
    chip.en_flash1 = chip.cled_pwm = True
    model.pwm_led = 0.25
    assert lit(model) == {"wled": 10, "cled": 5, "r1": 0.996}


@pytest.mark.parametrize(
    ("bits", "message"),
    [
        ({"awake": 7}, "'awake' is not one of en_flash1, .*en_cled"),
        ({"en_wled": 8}, "en_wled must be a whole number, 0-7"),
        ({"en_wled": True}, "en_wled must"),
        ({"en_wled": 0}, "en_wled and en_cled share"),
        ({"en_flash2": 6}, "awake and en_flash2 share"),
    ],
)
def test_bad_bits_are_refused(rig, bits, message):
    rig.lp3933()
    with pytest.raises(ValueError, match=message):
        rig.python.module("lp3933").LP3933(rig.wires.spi, rig.wires.ss, bits=bits)


@pytest.mark.parametrize("floating", [0x00, 0xFF])
def test_presence_leaves_no_trace(rig, floating):
    chip, model = rig.lp3933()
    model.floating = floating
    for value in (0x00, 0x10, 0xEF, 0xFF):
        model.connected = True
        chip.write(0x04, value)
        assert chip.present is True
        assert model.registers[0x04] == value
        model.connected = False
        assert chip.present is False


def test_restore_after_a_brown_out(rig):
    chip, model = rig.lp3933()
    chip.breathe(2, 0x123456)
    chip.write(0x0A, 0x42)
    before = bytes(model.registers)
    assert chip.intact
    model.power_cycle()
    assert not chip.intact
    assert chip.read(0x0A) == 0
    chip.restore()
    assert (model.registers, model.mode, chip.read(0x0A)) == (before, "normal", 0x42)


def test_the_models_objections_reach_the_test(rig):
    chip, _ = rig.lp3933()
    with pytest.raises(ValueError, match="only the bits 0F"):
        chip.write(0x08, 0x80)
    with pytest.raises(DatasheetViolation, match="undefined bit"):
        chip._transfer(0x08 << 1 | 1, 0x80)
    assert chip.read(0x0D) == 0x3F  # and SS was let go


@pytest.mark.parametrize(
    "use", [lambda chip: chip.present, lambda chip: chip.color(1, 0x880000)], ids=["asked", "set"]
)
def test_a_reset_is_not_hidden_by_a_later_write(rig, use):
    chip, model = rig.lp3933()
    chip.color(1, 0xFF0000)
    model.power_cycle()
    use(chip)
    assert chip.intact is False


def test_an_old_level_never_shows_when_its_switch_closes(rig):
    chip, model = rig.lp3933()
    chip.wled_ma, chip.g2_duty_percent = 25, 100
    chip.en_wled = chip.g2_enable = False
    seen = after_each_write(model, model.light)
    chip.wled_ma, chip.g2_duty_percent = 1, 20
    assert max(light["wled"] for light in seen) == 1
    assert max(light["g2"] for light in seen) == pytest.approx(FULL / 5)


def test_the_chip_wakes_only_once_its_levels_are_in(rig):
    chip, model = rig.lp3933()
    chip.boost_v = 4.1
    chip.color(1, 0xFFFFFF)
    model.power_cycle()
    awake = after_each_write(model, lambda: model.awake)
    chip.restore()
    assert awake == [False] * 18 + [True]


def test_a_reset_without_nrst_goes_dark_before_the_boost_rises(rig):
    chip, model = rig.lp3933(nrst=False)
    chip.boost_v = 4.1
    chip.color(1, 0xFFFFFF)
    volts = after_each_write(model, lambda: model.boost_v)
    chip.reset()
    assert set(volts) == {None}
