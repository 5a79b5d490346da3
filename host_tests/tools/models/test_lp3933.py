"""The LP3933 model, against SPI words written out from the datasheet."""

import pytest

from lumabus.fakes import Clock
from lumabus.models import DatasheetViolation, LP3933Model, TimingViolation

FULL = 0.332  # duty 15 in normal mode


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def chip(clock):
    return LP3933Model(clock)


@pytest.fixture
def running(chip, clock):
    write(chip, 0x0B, 0x60)
    clock.advance(20)
    return chip


def word(chip, *data):
    chip.ss(0)
    answer = [chip.transfer(byte) for byte in data]
    chip.ss(1)
    return answer


def write(chip, register, value):
    word(chip, register << 1 | 1, value)


def red_at(chip, clock, *times_ms):
    origin, levels = clock(), []
    for ms in times_ms:
        clock.advance(ms - (clock() - origin) / 1e6)
        levels.append(chip.light()["r1"] / FULL)
    return pytest.approx(levels)


def test_words_write_and_read(chip):
    assert word(chip, 0x1A, 0) == [0xFF, 0x3F]
    assert word(chip, 0x13, 125) == [0xFF, 0xFF]
    assert (chip.registers[0x09], word(chip, 0x12, 0)[1]) == (125, 125)


def test_ss_frames_the_words(chip):
    for byte in (0x13, 1):
        chip.transfer(byte)
    word(chip, 0x13)
    assert (chip.registers[0x09], chip.short_words) == (0, 1)
    with pytest.raises(DatasheetViolation, match="SS must go high"):
        word(chip, 0x13, 1, 0x15)


def test_there_are_19_registers(chip):
    known = [*range(0x0C), 0x0D, *range(0x2A, 0x30)]
    assert [word(chip, register << 1, 0)[1] for register in known] == [0] * 12 + [0x3F] + [0] * 6
    for register in set(range(128)) - set(known):
        with pytest.raises(DatasheetViolation, match="no register"):
            word(chip, register << 1, 0)
        chip.ss(1)


@pytest.mark.parametrize(
    ("register", "value"), [(0x08, 0x10), (0x0B, 0x80), (0x0B, 0x04), (0x0D, 0x02), (0x0D, 0xFE)]
)
def test_undefined_values_are_refused(chip, register, value):
    before = bytes(chip.registers)
    with pytest.raises(DatasheetViolation):
        write(chip, register, value)
    assert chip.registers == before


def test_boost_table(running):
    volts = []
    for code in (0x00, 0x01, 0x03, 0x07, 0x0F, 0x1F, 0x3F, 0x7F, 0xFF):
        write(running, 0x0D, code)
        volts.append(running.boost_v)
    assert volts == [4.10, 4.25, 4.40, 4.55, 4.70, 4.85, 5.00, 5.15, 5.30]


def test_modes_and_delays(chip, clock):
    write(chip, 0x09, 125)
    write(chip, 0x08, 0x02)
    assert (chip.mode, chip.awake) == ("standby", False)
    write(chip, 0x0B, 0x60)
    seen = []
    for ms in (9.999, 0.001, 9.999, 0.001):
        clock.advance(ms)
        seen.append((chip.mode, chip.light()["wled"]))
    assert seen == [("startup", 0), ("boost_startup", 0), ("boost_startup", 0), ("normal", 12.5)]
    write(chip, 0x0B, 0x40)
    assert (chip.mode, chip.boost_v, chip.light()["wled"]) == ("normal", None, 0)
    write(chip, 0x0B, 0x60)
    assert chip.mode == "boost_startup"


def test_nrst_resets_and_needs_10_us(running, clock):
    running.nrst(0)
    write(running, 0x09, 1)
    assert running.mode == "reset"
    clock.advance(0.010)
    running.nrst(1)
    assert running.registers == bytes(13) + b"\x3f" + bytes(34)
    running.nrst(0)
    clock.advance(0.009)
    with pytest.raises(TimingViolation, match="NRST"):
        running.nrst(1)


def test_absent_chip_floats(chip):
    chip.connected = False
    write(chip, 0x09, 1)
    assert (word(chip, 0x12, 0), chip.registers[0x09]) == ([0xFF, 0xFF], 0)


@pytest.mark.parametrize(
    ("name", "duty_register", "switch", "flash"),
    [
        ("r1", 0x04, 0x20, 0x10),
        ("g1", 0x05, 0x10, 0x10),
        ("b1", 0x06, 0x08, 0x10),
        ("r2", 0x2D, 0x04, 0x08),
        ("g2", 0x2E, 0x02, 0x08),
        ("b2", 0x2F, 0x01, 0x08),
    ],
)
def test_each_rgb_output(running, name, duty_register, switch, flash):
    def lit_after(register, value):
        write(running, register, value)
        return pytest.approx({key: level for key, level in running.light().items() if level})

    running.pwm_led = 0.5
    write(running, duty_register, 0xF5)  # steady light ignores the slope
    assert lit_after(0x00, 0x80 | switch) == {}
    assert lit_after(0x00, 0xC0 | switch) == {name: FULL / 3}
    assert lit_after(0x0B, 0x60 | flash) == {name: FULL}
    assert lit_after(0x07, switch) == {name: FULL / 2}
    assert lit_after(duty_register - 3, 0x33) == {}
    assert lit_after(0x00, 0x40 | switch) == {name: 0.5}
    assert lit_after(0x07, 0) == {name: 1}


@pytest.mark.parametrize(("code", "cycle_ms"), [(0, 250), (1, 500), (2, 1000), (3, 2000)])
def test_blink_runs_from_on_to_off(running, clock, code, cycle_ms):
    write(running, 0x07, code << 6)
    write(running, 0x01, 0x48)
    write(running, 0x04, 0x0F)
    write(running, 0x00, 0xE0)
    on, off, much_later = cycle_ms / 4, cycle_ms / 2, cycle_ms * 10**7
    times = on, on + 15.5, on + 31, off, off + 31, much_later + on, much_later + off
    assert red_at(running, clock, *times) == [0, 0.5, 1, 1, 0, 0, 1]


def test_blink_can_span_the_end_of_the_cycle(running, clock):
    write(running, 0x01, 0xC4)
    write(running, 0x04, 0x0F)
    write(running, 0x00, 0xE0)
    assert red_at(running, clock, 125, 240, 300, 375) == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("slope_duty", "slope_ms"),
    [(0x0F, 31), (0x1F, 62), (0xFF, 930), (0x07, 31 * 7 / 15), (0xF7, 434)],
)
def test_slope_times(running, clock, slope_duty, slope_ms):
    write(running, 0x07, 0xC0)
    write(running, 0x01, 0x08)
    write(running, 0x04, slope_duty)
    write(running, 0x00, 0xE0)
    top = (slope_duty & 15) / 15
    times = slope_ms / 2, slope_ms, 1000, 1000 + slope_ms / 2, 1999
    assert red_at(running, clock, *times) == [top / 2, top, top, top / 2, 0]


def test_white_currents_and_their_gating(running):
    write(running, 0x09, 255)
    write(running, 0x0A, 1)
    running.pwm_led = 0.5
    seen = []
    for control in (0x00, 0x02, 0x01, 0x0B, 0x07):
        write(running, 0x08, control)
        seen.append((running.light()["wled"], running.light()["cled"]))
    assert seen == [(0, 0), (25.5, 0), (0, 0.1), (12.75, 0.1), (25.5, 0.05)]


def test_unknown_bits_can_be_moved(clock):
    chip = LP3933Model(clock, bits={"en_wled": 7}, boost_fed=False)
    write(chip, 0x0B, 0x40)
    write(chip, 0x09, 10)
    write(chip, 0x08, 0x80)
    clock.advance(10)
    assert chip.light()["wled"] == 1
    with pytest.raises(DatasheetViolation, match="undefined bit"):
        write(chip, 0x08, 0x02)


@pytest.mark.parametrize("bits", [{"nstby": 1}, {"en_wled": 8}, {"en_wled": 0}, {"en_flash1": 6}])
def test_impossible_bit_positions(clock, bits):
    with pytest.raises(ValueError, match="bit"):
        LP3933Model(clock, bits=bits)


def test_the_boost_takes_25_ms_to_settle(running, clock):
    write(running, 0x0B, 0x40)
    write(running, 0x0B, 0x60)
    clock.advance(24.999)
    assert not running.boost_settled
    clock.advance(0.001)
    assert running.boost_settled
