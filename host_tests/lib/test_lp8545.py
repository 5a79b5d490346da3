"""The LP8545 as a dimmer: everything but the fields of A0h-A7h."""

import math

import pytest

from lumabus import fakes
from support.bridge import MicroPython
from support.lp_rigs import Rig, after_each_write, break_bus, micropython, rig  # noqa: F401

# ruff: noqa: F811 (the imported fixtures)

FAULTS = {
    "uvlo": ["uvlo"],
    "tsd": ["thermal"],
    "ocp": ["over_current"],
    "bl_fault": ["led"],
    "1_channel": ["led", "one_string"],
    "2_channels": ["led", "two_strings"],
    "short": ["led", "one_string", "short"],
    "open": ["led", "one_string", "open"],
}


def settled(rig, model):
    rig.clock.advance(600)
    return model.light()


@pytest.mark.parametrize("pins", [True, False])
def test_brightness_is_enough_to_light_it(rig, pins):
    chip, model = rig.lp8545(pins=pins)
    chip.brightness = 100
    assert model.registers[:2] == b"\xff\x05"
    assert settled(rig, model) == [1] * 6
    chip.brightness = 50
    assert (model.registers[0], chip.brightness, model.startups) == (128, 50.2, 1)


def test_every_brightness_reads_back_as_a_value_that_sets_it(rig):
    chip, model = rig.lp8545()
    for code in range(256):
        chip.brightness = code / 2.55
        chip.brightness = chip.brightness
        assert model.registers[0] == code


def test_bad_values_name_the_range_and_leave_the_chip_off(rig):
    chip, model = rig.lp8545()
    for value in (-1, 100.1, math.nan, True, "50", None):
        with pytest.raises(ValueError, match="brightness must be 0-100 %"):
            chip.brightness = value
    with pytest.raises(ValueError, match=r"source must be pwm\|pwm_alt\|register\|pwm_direct"):
        chip.source = 2
    for name in ("brightnes", "outputs", "slope"):
        with pytest.raises(AttributeError):
            setattr(chip, name, 1)
    assert model.mode == "reset"


@pytest.mark.parametrize(("pins", "mode"), [(True, "reset"), (False, "standby")])
def test_settings_survive_off_and_on(rig, pins, mode):
    chip, model = rig.lp8545(pins=pins)
    chip.brightness, chip.slope_ms, chip.boost_v = 40, 0, 33
    before = bytes(model.registers)
    chip.off()
    assert (model.mode, chip.enabled) == (mode, False)
    chip.on()
    assert model.registers == before
    assert settled(rig, model) == [0.4] * 6


def test_a_chip_that_is_off_stays_dark_while_it_is_set_up(rig):
    chip, model = rig.lp8545()
    chip.brightness, chip.full_outputs = 100, 1
    chip.enabled = False
    chip.dither_bits = 3
    assert (chip.identity, chip.dither_bits) == (0xFC, 3)
    assert settled(rig, model) == [0] * 6
    chip.on()
    assert model.registers[0xA5] == 0xEF


def be_refused(chip):
    with pytest.raises(ValueError):
        chip.slope_ms = 501


USES = {
    "identity": lambda chip: chip.identity,
    "temperature": lambda chip: chip.temperature_raw,
    "faults": lambda chip: chip.faults,
    "read": lambda chip: chip.slope_ms,
    "set": lambda chip: chip.set("slope_ms", 50),
    "refused": be_refused,
    "no brightness": lambda chip: chip.set("brightness", 0),
    "no outputs": lambda chip: chip.set("full_outputs", 0),
    "own source": lambda chip: chip.set("source", "register"),
}


@pytest.mark.parametrize(("pins", "mode"), [(True, "reset"), (False, "standby")])
def test_only_a_request_for_light_leaves_the_chip_on(rig, pins, mode):
    for name, use in USES.items():
        chip, model = rig.lp8545(pins=pins)
        use(chip)
        assert model.mode in ("reset", "standby"), name
        chip.brightness = 50
        chip.off()
        use(chip)
        assert model.mode == mode, name


def test_off_darkens_a_chip_that_an_earlier_program_left_lit(rig):
    chip, model = rig.lp8545(pins=False)
    chip.brightness = 100
    rig.python.module("lp8545").LP8545(rig.wires.i2c).off()
    assert model.mode == "standby"


def test_the_first_access_waits_for_the_ldo_but_beats_the_pwm_pin(rig):
    chip, model = rig.lp8545()
    model.pwm(1)
    writes = after_each_write(model, rig.clock)
    chip.on()
    assert 4e6 <= writes[0] < 6e6  # the pin lights the chip 6 ms after EN


def test_a_dead_bus_leaves_en_low_after_off(rig):
    chip, model = rig.lp8545()
    chip.source = "pwm"
    chip.off()
    model.pwm(1)
    model.connected = False
    with pytest.raises(OSError):
        chip.slope_ms = 0
    assert model.mode == "reset"


@pytest.mark.parametrize("pins", [True, False])
def test_a_request_for_light_ends_an_over_current_that_has_gone(rig, pins):
    chip, model = rig.lp8545(pins=pins)
    chip.brightness = 100
    model.inject("ocp")
    chip.brightness = 60
    assert (settled(rig, model), chip.faults) == ([0.6] * 6, ["over_current"])


@pytest.mark.parametrize("pins", [True, False])
def test_settings_return_after_a_thermal_shutdown(rig, pins):
    chip, model = rig.lp8545(pins=pins)
    chip.brightness, chip.current_code = 100, 20
    model.inject("tsd")
    rig.clock.advance(10)
    assert model.registers[0xA0] == 0x7F
    assert (chip.faults, model.registers[0xA0]) == (["thermal"], 20)


def test_a_reset_behind_the_drivers_back_is_mended_at_its_next_use(rig):
    chip, model = rig.lp8545()
    chip.slope_ms = 500
    model.en(0)
    model.en(1)
    chip.brightness = 20
    assert (model.registers[0xA1], settled(rig, model)) == (0xB7, [0.2] * 6)


def test_sources(rig):
    chip, model = rig.lp8545()
    chip.brightness = 100
    model.pwm(0.25)
    for name, control in (("pwm", 1), ("pwm_alt", 3), ("register", 5), ("pwm_direct", 7)):
        chip.source = name
        assert (model.registers[1], chip.source) == (control, name)
        assert settled(rig, model) == [1 if name == "register" else 0.25] * 6
    chip.brightness = 60
    assert settled(rig, model) == [0.6] * 6


def test_outputs_can_be_forced_on(rig):
    chip, model = rig.lp8545()
    for output in range(6):
        chip.full_outputs = 1 << output
        assert settled(rig, model) == [float(at == output) for at in range(6)]


def test_temperature(rig):
    chip, model = rig.lp8545()
    for raw in (0, 1, 0x2A5, 0x7FF):
        model.temperature_raw = raw
        assert chip.temperature_raw == raw


@pytest.mark.parametrize("pins", [True, False])
def test_each_fault_has_a_name_and_is_kept_until_cleared(rig, pins):
    chip, model = rig.lp8545(pins=pins)
    chip.on()
    for cause, names in FAULTS.items():
        rig.clock.advance(10)
        assert chip.faults == []
        model.inject(cause)
        rig.clock.advance(10)
        assert chip.faults == names
        assert (model.fault_pin, chip.faults) == (1, names)
        chip.clear_faults()


def test_a_fault_is_not_lost_to_off_or_to_a_raw_read(rig):
    chip, model = rig.lp8545()
    chip.on()
    model.inject("uvlo")
    assert chip.read(0x02) == 0x01
    model.inject("ocp")
    chip.off()
    assert chip.faults == ["uvlo", "over_current"]
    assert model.boost_restarts == 0


def test_an_external_fet_is_set_in_time_at_every_start(rig):
    chip, model = rig.lp8545({"external_fet": True}, external_fet=True)
    for upset in (chip.off, model.power_cycle, chip.off):
        upset()
        chip.brightness = 100
        assert (settled(rig, model), chip.faults) == ([1] * 6, [])


@pytest.mark.parametrize("first", ["light", "programming"])
def test_an_external_fet_is_set_in_time_on_a_slow_bus(rig, first):
    chip, model = rig.lp8545({"external_fet": True}, external_fet=True)
    settings = {"current_ma": 5, "slope_ms": 0, "pwm_hz": 601, "boost_v": 30, "vsync_hz": 75}
    chip.preset(settings)
    break_bus(model, lambda: rig.clock.advance(4))  # nothing fails, but a USB bridge is this slow
    if first == "programming":
        rig.python.module("lp8545.nvm").program(chip)
    chip.brightness = 100
    assert (settled(rig, model), chip.faults) == ([1] * 6, [])


def test_an_external_fet_trips_if_it_is_not_declared(rig):
    chip, model = rig.lp8545({"external_fet": True})
    chip.brightness = 100
    assert (settled(rig, model), chip.faults) == ([0] * 6, ["over_current"])


def test_a_failed_read_does_not_leave_the_chip_to_its_pwm_pin(rig):
    chip, model = rig.lp8545()
    model.pwm(1)
    model.connected = False
    with pytest.raises(OSError):
        _ = chip.identity
    assert settled(rig, model) == [0] * 6


def test_a_method_cannot_be_set_like_a_setting(rig):
    chip, model = rig.lp8545()
    with pytest.raises(AttributeError, match="on is a method"):
        chip.on = False
    chip.on()
    assert model.mode != "reset"


def test_an_absent_chip_raises_and_gets_its_settings_when_it_returns(rig):
    chip, model = rig.lp8545()
    chip.slope_ms = 50
    model.connected = False
    with pytest.raises(OSError):
        chip.brightness = 100
    with pytest.raises(OSError):
        chip.off()
    assert model.mode == "reset"
    model.connected = True
    chip.on()
    assert (model.registers[0xA1], settled(rig, model)) == (0xB1, [1] * 6)


def test_dimming_never_imports_the_eeprom_part():
    with MicroPython() as python:
        rig = Rig(python, fakes)
        chip, _ = rig.lp8545(external_fet=True, r_iset_kohm=16, sleep_ms=rig.clock.advance)
        chip.brightness = 50
        assert (chip.faults, chip.identity, chip.source) == ([], 0xFC, "register")
        chip.off()
        assert "lp8545.eeprom" not in python.module("sys").modules
        chip.slope_ms = 100
        modules = python.module("sys").modules
        assert {name for name in modules if "lp8545." in name} == {"lp8545.eeprom"}
