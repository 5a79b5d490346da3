"""No way leads past the LP8545's 50 mA. The model raises at any write that lights it there."""

import contextlib
import random

import pytest

from lp8545 import LP8545, nvm
from lumabus import boardfile, paths
from lumabus.fakes import wire_lp8545
from support.lp_rigs import after_each_write, micropython, rig  # noqa: F401

# ruff: noqa: F811 (the imported fixtures)


def test_a_code_that_gives_too_much_is_refused(rig):
    chip, model = rig.lp8545(r_iset_kohm=10)
    chip.brightness, chip.current_code = 100, 172
    with pytest.raises(ValueError, match=r"255 gives 73\.8 mA with r_iset_kohm 10; the most is 50"):
        chip.current_code = 255
    with pytest.raises(ValueError, match="the most is 50"):
        chip.write(0xA0, 173)
    chip.off()
    chip.on()
    assert (model.registers[0xA0], chip.current_code) == (172, 172)


def test_the_resistor_cannot_be_turned_on_under_too_large_a_code(rig):
    chip, model = rig.lp8545(r_iset_kohm=10)
    chip.current_resistor, chip.current_code, chip.brightness = False, 255, 100
    with pytest.raises(ValueError, match="the most is 50"):
        chip.current_resistor = True
    with pytest.raises(ValueError, match="the most is 50"):
        chip.write(0xA4, 0x28)
    assert (model.current_ma, chip.current_resistor) == (30, False)


def test_too_much_in_the_eeprom_is_cut_down(rig):
    chip, model = rig.lp8545(r_iset_kohm=4.7)
    chip.brightness = 100
    assert round(model.current_ma, 2) == chip.current_ma == 49.88
    chip.current_ma = 10
    rig.python.module("lp8545.nvm").load(chip)
    assert round(model.current_ma, 2) == 49.88


def test_a_pwm_source_needs_a_safe_eeprom(rig):
    chip, model = rig.lp8545(r_iset_kohm=4.7)
    chip.current_ma = 20
    with pytest.raises(ValueError, match="at most 50 mA in the EEPROM"):
        chip.source = "pwm"
    assert (model.mode, chip.source) == ("standby", "register")
    chip.brightness = 10
    rig.python.module("lp8545.nvm").program(chip)
    chip.source = "pwm"
    assert model.registers[0x01] == 0x01


def test_a_resistor_that_was_not_given_never_scales_the_new_code(rig):
    chip, model = rig.lp8545({"r_iset_kohm": 10})
    chip.brightness = 100
    seen = after_each_write(model, lambda: round(model.current_ma))
    chip.current_ma = 30
    assert seen == [15, 30]


@pytest.mark.parametrize("kohm", [0, -16, 0.5, 1001, "16", float("nan")])
def test_a_resistor_out_of_range_is_refused(kohm):
    with pytest.raises(ValueError, match="r_iset_kohm must be 1-1000"):
        LP8545(wire_lp8545().i2c, r_iset_kohm=kohm)


@pytest.mark.parametrize("seed", range(20))
def test_random_use_of_a_random_eeprom_stays_within_the_rating(seed):
    rng = random.Random(seed)
    kohm = rng.choice([1, 4.7, 10, 14.7, 14.8])
    stored = bytes(
        [rng.randrange(256), 0xB5, 0xAF, 0x7B, rng.choice([0x08, 0x28]), 0xCF, 0x64, 0x2D]
    )
    wires = wire_lp8545(r_iset_kohm=kohm, nvm=stored)
    chip = LP8545(wires.i2c, wires.en, r_iset_kohm=kohm)
    uses = [
        lambda: chip.set("current_code", rng.randrange(256)),
        lambda: chip.set("current_ma", rng.randrange(60)),
        lambda: chip.set("current_resistor", rng.random() < 0.5),
        lambda: chip.set("source", "pwm"),
        lambda: nvm.load(chip),
        lambda: nvm.program(chip),
        wires.model.power_cycle,
        chip.off,
    ]
    for _ in range(40):
        with contextlib.suppress(ValueError):
            rng.choice(uses)()
        chip.brightness = 100
        assert wires.model.current_ma <= 50


@pytest.mark.parametrize(
    ("kohm", "settings", "milliamps"),
    [
        (4.7, "", 78.2),
        (10, "current_code = 255", 73.8),
        (4.7, "current_ma = 20", None),
        (4.7, "current_resistor = false\ncurrent_code = 255", None),
        (4.7, "current_resistor = true\ncurrent_code = 50", None),
    ],
)
def test_a_board_file_that_gives_too_much_is_refused(tmp_path, kohm, settings, milliamps):
    text = (paths.BOARDS / "pico.toml").read_text()
    text = text.replace("r_iset_kohm = 16", f"r_iset_kohm = {kohm}")
    file = tmp_path / "board.toml"
    file.write_text(text.replace("[lp8545.settings]", f"[lp8545.settings]\n{settings}"))
    if milliamps:
        with pytest.raises(boardfile.BoardFileError, match=f"lp8545.*gives {milliamps} mA"):
            boardfile.load(file)
    else:
        assert boardfile.load(file)["lp8545"]["r_iset_kohm"] == kohm
