"""What holds for both chips."""

import json
import random
import re
import subprocess
from pathlib import Path

import pytest

from controller.errors import Refused
from lumabus.paths import FIRMWARE, LIB
from lumabus.sim import SimulatedBoard
from support.bridge import MICROPYTHON

LIGHT = {"lp3933": "wled_ma 12.5", "lp8545": "brightness 100"}
SETTINGS = {"lp3933": {"boost_v": 4.55, "en_flash2": True}, "lp8545": {"slope_ms": 50}}
both = pytest.mark.parametrize("name", LIGHT)


def is_lit(bench):
    bench.run(600)
    light = bench.model.light()
    return any(light.values() if isinstance(light, dict) else light)


def lit_bench(make, name, **options):
    bench = make(name, settings=SETTINGS[name], **options)
    assert not is_lit(bench)
    assert bench.command(LIGHT[name]) is None
    assert is_lit(bench)
    return bench


@both
def test_both_ends_of_every_range_in_the_help_can_be_set_and_read(make, name):
    bench = make(name)
    pattern = re.compile(rf"{name} (\w+) \[([^ A-Z]*[|-]\S*?)( \S+)?\]")
    found = [match for line in bench.help() if (match := pattern.fullmatch(line))]
    assert len(found) == {"lp3933": 50, "lp8545": 32}[name]
    for match in found:
        setting, (low, *_, high) = match[1], re.split(r"[|-]", match[2])
        if setting in ("pwm_bits", "pwm_clock_mhz", "vsync_hz", "enabled"):
            continue  # their ends depend on other settings, and have tests of their own
        if setting == "pwm_hz":
            bench.command("pwm_clock_mhz 5")
        for value in (low, high):
            bench.command(f"{setting} {value}")
            assert bench.command(setting) == value, setting


@both
def test_refusals(make, name):
    bench = lit_bench(make, name)
    before = bytes(bench.model.registers)
    setting = LIGHT[name].split()[0]
    for line in ("", "nonsense", "nonsense 1", "wanted 1", "_sent 1", "set 1"):
        word = line.partition(" ")[0]
        assert bench.refusal(line) == ("unknown", f"setting '{word}'; see: help {name}")
    for line in (f"{setting} 1 2", f"{setting} 1x", "off now", "register", "register zz"):
        assert bench.refusal(line)[0] == "syntax"
    for line in (
        f"{setting} 101",
        f"{setting} nan",
        "register 50",
        "register 0 100",
        "register -1",
    ):
        assert bench.refusal(line)[0] == "range"
    bench.run(1000)
    assert (bench.model.registers, bench.events) == (before, [])


@both
def test_off_and_scenes(make, name):
    bench = lit_bench(make, name)
    before = bytes(bench.model.registers)
    scene = json.loads(json.dumps(bench.chip.levels()))
    bench.chip.off()
    assert not is_lit(bench)
    bench.chip.restore(scene)
    assert is_lit(bench)
    assert bench.model.registers == before
    bench.command("off")
    assert not is_lit(bench)
    assert bench.command(LIGHT[name].split()[0]) == "0"
    assert (bench.events, bench.longest_ms <= 9) == ([], True)


@both
def test_a_chip_that_is_absent_at_boot_is_set_up_when_it_comes(make, name):
    reference = lit_bench(make, name)
    bench = make(name, settings=SETTINGS[name], connected=False)
    assert bench.clock.ns <= 10_000_000  # two tries, each of which waits for EN
    assert bench.refusal(LIGHT[name]) == ("chip", f"{name} does not answer")
    bench.chip.off()
    bench.chip.restore(reference.chip.levels())
    bench.run(3000)
    assert bench.chip.present is False
    bench.longest_ms = 0
    bench.run(3000)
    assert bench.longest_ms == 0
    bench.model.connected = True
    assert is_lit(bench)
    assert bench.model.registers == reference.model.registers
    assert bench.events == [f"{name} does not answer", f"{name} is back"]


@both
def test_a_command_refused_for_absence_is_not_applied_later(make, name):
    bench = make(name)
    bench.model.connected = False
    assert bench.refusal(LIGHT[name])[0] == "chip"
    bench.model.connected = True
    assert not is_lit(bench)
    assert bench.chip.present


@both
@pytest.mark.parametrize("start_ms", [0, (1 << 29) - 1500])
def test_a_brown_out_is_mended(make, name, start_ms):
    bench = lit_bench(make, name, start_ms=start_ms)
    before = bytes(bench.model.registers)
    bench.model.power_cycle()
    assert is_lit(bench)
    assert (bench.model.registers, bench.events) == (before, [f"{name} was reset"])


@both
def test_random_commands_never_break_the_datasheet(make, name):
    bench = make(name)
    rng = random.Random(3)
    # Raw writes are left out: they may set any bit, as they are meant to.
    verbs = [line.split()[1] for line in bench.help() if "register HEX" not in line]
    values = ["on", "off", "red", "pwm", "load", "clear"]
    values += map(str, (0, 1, 2, 5, 10, 12.5, 40, 60, 250, 1000, 5000, 19232, -1, 1e9))
    accepted = 0
    for _ in range(300):
        try:
            bench.command(" ".join([rng.choice(verbs), *rng.choices(values, k=rng.randrange(3))]))
            accepted += 1
        except Refused:
            pass
    assert accepted > 80
    assert bench.events == []


def test_polling_allocates_nothing_and_keeps_no_optional_module():
    script = Path(__file__).with_name("locked_heap.py")
    done = subprocess.run([MICROPYTHON, script, LIB, FIRMWARE], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("LP3933 checked\nLP8545 checked\n[]\n", "")


def test_both_commands_on_a_whole_board():
    with SimulatedBoard("pico") as board:
        for line in ("lp8545 brightness 50%", "LP3933 blink 1 red 2s 500ms", "lp3933 reset"):
            assert board.command(line) == "ok"
        assert board.command("lp8545 slope_ms 2s").startswith("err range slope_ms must be")
        assert board.command("lp8545 eeprom program confirm") == "ok unchanged"
        assert (board.lp8545.registers[0], board.lp3933.mode) == (128, "standby")
        assert (board.command("off"), board.command("lp8545 faults")) == ("ok", "ok none")
        assert board.lp8545.mode == "reset"
