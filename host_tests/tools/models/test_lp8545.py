"""The LP8545 model, against I2C transactions written out from the datasheet."""

import pytest

from lumabus.fakes import Clock
from lumabus.models import DatasheetViolation, LP8545Model, TimingViolation

FACTORY = bytes.fromhex("7F B5 AF 7B 28 CF 64 2D")


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def chip(clock):
    return turned_on(clock)


def turned_on(clock, **options):
    chip = LP8545Model(clock, **options)
    write(chip, 0x01, 0x05)
    clock.advance(6)
    return chip


def write(chip, *data):
    chip.write(bytes(data))


def read(chip, register, count=1):
    write(chip, register)
    return chip.read(count)


def start_sequence(chip, command):
    write(chip, 0x72, 0x04)
    write(chip, 0x72, command)


def test_modes_and_delays(clock):
    chip = LP8545Model(clock)
    assert read(chip, 0x00, 7) == bytes.fromhex("00 00 00 FC 00 00 00")
    write(chip, 0x01, 0x01)  # BL_CTL has no effect in the PWM input modes
    assert chip.mode == "standby"
    write(chip, 0x01, 0x05)
    modes = []
    for ms in (1.999, 0.001, 3.999, 0.001):
        clock.advance(ms)
        modes.append(chip.mode)
    assert modes == ["startup", "boost_startup", "boost_startup", "normal"]


def test_every_start_up_reloads_the_settings(chip, clock):
    write(chip, 0xA0, 1, 2)
    write(chip, 0x01, 0x05)
    clock.advance(10)
    assert read(chip, 0xA0, 8) == b"\1\2" + FACTORY[2:]
    write(chip, 0x01, 0x04)
    write(chip, 0x01, 0x05)
    clock.advance(1.9)
    write(chip, 0xA0, 3)
    clock.advance(0.1)
    assert (read(chip, 0xA0, 8), chip.startups) == (FACTORY, 2)


def test_en_low_resets_and_silences(chip):
    write(chip, 0x00, 255)
    chip.inject("ocp")
    chip.en(0)
    assert (chip.mode, chip.fault_pin) == ("reset", 1)
    with pytest.raises(OSError, match="acknowledge"):
        chip.read(1)
    chip.en(1)
    assert (chip.mode, read(chip, 0x00, 3)) == ("standby", bytes(3))


@pytest.mark.parametrize(
    "data",
    [(0x07,), (0xA8, 0), (0xA7, 0x2D, 0), (0x02, 0), (0x03, 0), (0x05, 0), (0x01, 8), (0x04, 0x40)],
)
def test_forbidden_writes(chip, data):
    with pytest.raises(DatasheetViolation):
        write(chip, *data)


@pytest.mark.parametrize(
    ("code", "slope_ms"), list(enumerate([0, 50, 75, 100, 150, 200, 300, 500]))
)
def test_slope(chip, clock, code, slope_ms):
    write(chip, 0xA1, 0xB0 | code)
    write(chip, 0x00, 255)
    clock.advance(slope_ms / 2)
    assert chip.light() == [0.5 if slope_ms else 1] * 6
    clock.advance(slope_ms / 2)
    assert chip.light() == [1] * 6


def test_new_slope_starts_from_the_present_level(chip, clock):
    write(chip, 0x00, 255)
    clock.advance(100)
    write(chip, 0x00, 0)
    clock.advance(100)
    assert chip.light()[0] == 0.25


def test_direct_control_needs_the_chip_and_its_boost_on(chip):
    write(chip, 0x04, 0b100010)
    assert chip.light() == [0, 1, 0, 0, 0, 1]
    write(chip, 0xA2, 0xAB)
    assert chip.light() == [0] * 6
    write(chip, 0xA2, 0xAF)
    write(chip, 0x01, 0x04)
    assert chip.light() == [0] * 6


def test_pwm_pin_rules_after_a_reset(clock):
    chip = LP8545Model(clock)
    write(chip, 0x00, 255)
    chip.pwm(0.25)
    clock.advance(206)
    assert chip.light()[0] == 0.25
    write(chip, 0x01, 0x06)
    chip.pwm(0.75)
    assert chip.light()[0] == 0.75
    chip.pwm(0)
    clock.advance(49)
    assert chip.mode == "normal"
    clock.advance(1)
    assert chip.mode == "standby"


@pytest.mark.parametrize(("resolution", "last"), [(1, 0b11011), (2, 0b11000), (3, 0b01000)])
def test_dashes_in_the_pwm_table(chip, resolution, last):
    write(chip, 0xA3, last + 1, resolution << 6)  # harmless while R_FSET sets the frequency
    with pytest.raises(DatasheetViolation, match="PWM_FREQ"):
        write(chip, 0xA7, 0x29)
    write(chip, 0xA3, last)
    write(chip, 0xA7, 0x29)
    with pytest.raises(DatasheetViolation, match="PWM_FREQ"):
        write(chip, 0xA3, last + 1)
    write(chip, 0xA4, 0)
    write(chip, 0xA3, 0b11111)
    with pytest.raises(DatasheetViolation, match="PWM_FREQ"):
        write(chip, 0xA4, resolution << 6)


def test_reading_the_temperature_msb_latches_the_lsb(chip):
    chip.temperature_raw = 0b101_0101_0011
    assert read(chip, 0x05) == b"\xaa"
    chip.temperature_raw = 0
    assert read(chip, 0x06) == b"\x60"
    with pytest.raises(DatasheetViolation, match="MSB"):
        read(chip, 0x06)


@pytest.mark.parametrize(
    ("names", "bits"),
    [
        ("uvlo", 0x01),
        ("tsd", 0x02),
        ("ocp", 0x04),
        ("bl_fault", 0x08),
        ("1_channel", 0x18),
        ("2_channels", 0x28),
        ("short", 0x58),
        ("open", 0x98),
        ("open short", 0xE8),
    ],
)
def test_faults_clear_on_reading(chip, names, bits):
    for name in names.split():
        chip.inject(name)
    assert (chip.registers[0x02], chip.fault_pin) == (bits, 0)
    assert read(chip, 0x00, 4)[2] == bits  # a burst reads it in passing
    assert (read(chip, 0x02), chip.fault_pin) == (b"\0", 1)


def test_unknown_fault_name(chip):
    with pytest.raises(ValueError, match="try uvlo"):
        chip.inject("smoke")


def test_detectors_can_be_turned_off(chip):
    write(chip, 0xA1, 0x95, 0xAF, 0x3B)
    chip.inject("open", lasting=True)
    chip.inject("uvlo")
    assert chip.fault_pin == 1


@pytest.mark.parametrize(("name", "level"), [("uvlo", 0), ("tsd", 0), ("short", 1)])
def test_lasting_fault_comes_back_until_healed(chip, clock, name, level):
    write(chip, 0x04, 1)
    chip.inject(name, lasting=True)
    clock.advance(100)
    assert read(chip, 0x02) == read(chip, 0x02) != b"\0"
    assert chip.light()[0] == level
    chip.heal()
    clock.advance(6)
    assert (chip.light()[0], chip.fault_pin) == (1, 0)
    read(chip, 0x02)
    assert chip.fault_pin == 1


def test_thermal_shutdown_ends_in_a_start_up(chip, clock):
    write(chip, 0xA0, 1)
    chip.inject("tsd")
    clock.advance(2)
    assert read(chip, 0xA0, 8) == FACTORY


def test_lasting_over_current_trips_50_ms_after_each_restart(chip, clock):
    chip.inject("ocp", lasting=True)
    assert (read(chip, 0x02), chip.boost_restarts) == (b"\4", 1)
    clock.advance(50)
    assert (read(chip, 0x02), chip.boost_restarts) == (b"\0", 1)
    clock.advance(0.001)
    assert (read(chip, 0x02), chip.boost_restarts) == (b"\4", 2)


@pytest.mark.parametrize(("written_at_ms", "tripped"), [(50, False), (51, True)])
def test_external_fet_needs_a2_within_50_ms(clock, written_at_ms, tripped):
    chip = turned_on(clock, external_fet=True)
    write(chip, 0x04, 1)
    clock.advance(written_at_ms - 6)
    write(chip, 0xA2, 0xBF)
    clock.advance(1000)
    assert (chip.light()[0], read(chip, 0x02)) == ((0, b"\4") if tripped else (1, b"\0"))
    clock.advance(4)
    assert chip.light()[0] == 1


@pytest.mark.parametrize(("sticks", "kept"), [(True, 0x11), (False, 0x7F)])
def test_programming_sequence(clock, sticks, kept):
    chip = turned_on(clock, programming_sticks=sticks)
    write(chip, 0xA0, 0x11)
    start_sequence(chip, 0x02)
    clock.advance(199)
    assert (read(chip, 0x72), chip.nvm) == (b"\x02", FACTORY)
    clock.advance(1)
    assert read(chip, 0x72) == b"\x82"
    write(chip, 0x72, 0x00)
    chip.power_cycle()
    write(chip, 0x01, 0x05)
    clock.advance(2)
    assert (read(chip, 0xA0, 8), chip.programmings) == (bytes([kept]) + FACTORY[1:], 1)


def test_read_sequence(chip, clock):
    write(chip, 0xA0, 0x11)
    start_sequence(chip, 0x01)
    clock.advance(200)
    write(chip, 0x72, 0x00)
    assert (read(chip, 0xA0, 8), chip.programmings) == (FACTORY, 0)


def test_sequence_must_not_be_disturbed_but_dimming_may_go_on(chip, clock):
    start_sequence(chip, 0x02)
    clock.advance(199.999)
    write(chip, 0x00, 9)
    for data in [(0x72, 0), (0xA0, 0), (0x01, 0x04)]:
        with pytest.raises(TimingViolation, match="200 ms"):
            write(chip, *data)
    with pytest.raises(TimingViolation, match="EN fell"):
        chip.en(0)


@pytest.mark.parametrize("values", [(0x02,), (0x01,), (0x06,), (0x04, 0x06), (0x04, 0x03)])
def test_sequence_out_of_order(chip, values):
    for value in values[:-1]:
        write(chip, 0x72, value)
    with pytest.raises(DatasheetViolation, match="cannot follow"):
        write(chip, 0x72, values[-1])


def test_sequence_needs_the_chip_on(chip):
    write(chip, 0x01, 0x04)
    with pytest.raises(DatasheetViolation, match="05h in register 01h"):
        write(chip, 0x72, 0x04)


def test_a_sequence_stays_open_until_it_is_ended(chip, clock):
    start_sequence(chip, 0x02)
    clock.advance(200)
    for data in [(0x01, 0x04), (0xA0, 0)]:
        with pytest.raises(DatasheetViolation, match="had ended its sequence"):
            write(chip, *data)
    chip.inject("tsd")  # a new start-up is no reset
    clock.advance(2)
    assert read(chip, 0x72) == b"\x82"
    chip.en(0)
    chip.en(1)
    assert read(chip, 0x72) == b"\x00"


def test_programming_needs_its_supply(chip, clock):
    write(chip, 0xA0, 0x11)
    start_sequence(chip, 0x02)
    chip.inject("uvlo", lasting=True)
    clock.advance(200)
    write(chip, 0x72, 0x00)
    assert chip.nvm == FACTORY
    with pytest.raises(DatasheetViolation, match="input voltage"):
        start_sequence(chip, 0x02)


def test_light_at_more_than_50_ma_is_a_violation(clock):
    chip = turned_on(clock, r_iset_kohm=4.7)
    assert round(chip.current_ma) == 78
    for data in [(0x00, 1), (0x04, 1), (0x01, 0x01)]:
        with pytest.raises(DatasheetViolation, match=r"78\.2 mA"):
            write(chip, *data)
    write(chip, 0xA4, 0x08)
    write(chip, 0x00, 1)
    with pytest.raises(DatasheetViolation, match="the most is 50"):
        write(chip, 0xA4, 0x28)
