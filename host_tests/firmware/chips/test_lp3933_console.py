import pytest

from controller.errors import Refused
from support.lp_rigs import after_each_write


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
    assert "lp3933 wled_ma [0-25.5 mA]" in bench.help()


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
    assert bench.refusal("color 3 red") == ("range", "group must be 1 or 2")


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


def test_values_may_carry_their_units(make):
    bench = make("lp3933")
    for line in ("blink 2 lime 2s 500ms 0.124s", "r1_duty_percent 40%", "wled_ma 12.5ma"):
        bench.command(line)
    registers = bench.model.registers
    assert [registers[at] for at in (0x07, 0x2B, 0x2E, 0x04, 0x09)] == [0xC0, 4, 0x2F, 6, 125]
    for line in ("wled_ma 50%", "period_ms 50%", "r1_duty_percent 2s", "r1_duty_percent %"):
        assert bench.refusal(line)[0] == "syntax"


@pytest.mark.parametrize("nrst", [20, None])
def test_reset_goes_dark_and_back_to_the_board_files_settings(make, nrst):
    bench = make("lp3933", settings={"boost_v": 4.4, "wled_ma": 5}, nrst=nrst)
    for line in ("blink 1 red", "boost_v 5.3", "en_flash1 on"):
        bench.command(line)
    assert bench.command("reset") is None
    bench.run(1000)
    registers = bench.model.registers
    assert (bench.model.mode, registers[0x0D], any(registers[:0x08])) == ("standby", 0x03, False)
    assert (bench.command("en_flash1"), bench.events) == ("off", [])


@pytest.mark.parametrize("line", ["off", "reset"])
def test_nrst_darkens_a_chip_whose_bus_has_broken(make, line):
    bench = make("lp3933", settings={"wled_ma": 5})
    bench.model.connected = False
    assert bench.refusal(line) == ("chip", "lp3933 does not answer")
    assert lit(bench) == {}
    bench.model.connected = True
    bench.run(1000)
    assert (lit(bench), bench.chip.present) == ({}, True)


def test_one_wrong_read_is_no_event(make):
    for wrong in range(5):
        bench = make("lp3933", settings={"wled_ma": 5})
        spi, noise = bench.wires.spi, iter([0] * wrong + [0x55])
        spi.read = lambda *args, read=spi.read, noise=noise: bytes(
            [read(*args)[0] ^ next(noise, 0)]
        )
        dark = after_each_write(bench.model, lambda: not bench.model.awake)  # noqa: B023
        bench.run(2000)
        assert (next(noise, None), any(dark), bench.events) == (None, False, [])


def test_a_scene_from_before_the_bits_were_moved_sets_no_undefined_bit(make):
    scene = make("lp3933", settings={"wled_ma": 5, "r1_duty_percent": 100}).chip.levels()
    bench = make("lp3933", model={"bits": {"en_wled": 5}}, bits={"en_wled": 5})
    bench.chip.restore(scene)
    assert lit(bench) == {"r1": 0.332}


def test_a_reset_just_before_a_write_of_the_enables_is_still_found(make):
    bench = make("lp3933", settings={"wled_ma": 5})
    bench.run(1000)
    bench.model.power_cycle()
    bench.chip.driver.en_flash1 = True
    bench.run(500)
    assert (lit(bench), bench.events) == ({"wled": 5}, ["lp3933 was reset"])
