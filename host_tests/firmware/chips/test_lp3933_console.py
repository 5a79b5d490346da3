import pytest

from controller.errors import Refused


def lit(bench):
    bench.run(40)
    return {name: round(level, 3) for name, level in bench.model.light().items() if level}


def test_settings(make):
    bench = make("lp3933")
    bench.command("boost_v 4.55")
    bench.command("wled_ma 12.5")
    assert bench.longest_ms == 0  # the start-up is the chip's own business
    assert (bench.model.registers[0x0D], bench.model.registers[0x09]) == (0x07, 125)
    assert lit(bench) == {"wled": 12.5}
    assert (bench.command("boost_v"), bench.command("awake")) == ("4.55", "on")
    assert "lp3933 wled_ma [0-25.5 mA]" in list(bench.chip.help())


def test_the_board_file_sets_bits_and_can_turn_off_what_a_level_turns_on(make):
    bits = {"en_cled": 7}
    settings = {"en_boost": False, "cled_ma": 2}
    bench = make("lp3933", model={"bits": bits, "boost_fed": False}, bits=bits, settings=settings)
    assert (lit(bench), bench.model.registers[0x0B]) == ({"cled": 2}, 0x40)


def test_color_blink_and_breathe(make):
    bench = make("lp3933", nrst=None)
    registers = bench.model.registers
    bench.command("color 1 red")
    assert lit(bench) == {"r1": 0.332}
    bench.command("blink 2 #00ff00 500 125")
    assert (registers[0x07], registers[0x2B], registers[0x2E]) == (0x40, 0x04, 0x0F)
    bench.command("breathe 2 0,0,255 2000")
    assert (registers[0x07], registers[0x2C], registers[0x2F]) == (0xC0, 0x08, 0xFF)
    for line in ("color 1", "color 1 red 5", "breathe 1 red 500 5"):
        with pytest.raises(Refused, match=f"use lp3933 {line.split()[0]} 1.2 COLOR"):
            bench.command(line)
    with pytest.raises(ValueError, match="group must be 1 or 2"):
        bench.command("color 3 red")


def test_nothing_that_off_darkened_comes_back_with_the_next_level(make):
    bench = make("lp3933", settings={"boost_v": 4.4, "cled_ma": 5})
    bench.command("color 1 white")
    bench.chip.off()
    assert bench.model.mode == "standby"
    bench.command("b2_duty_percent 100")
    assert (lit(bench), bench.model.boost_v) == ({"b2": 0.332}, 4.4)


def test_raw_registers_are_kept_like_settings(make):
    bench = make("lp3933")
    bench.command("register 0a 7d")
    bench.model.power_cycle()
    assert (bench.command("register 0x0a"), bench.command("cled_ma")) == ("7d", "12.5")
