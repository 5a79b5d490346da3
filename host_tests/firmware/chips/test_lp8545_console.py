import errno

import pytest

from controller.errors import Refused

FACTORY = bytes.fromhex("7F B5 AF 7B 28 CF 64 2D")
NO_PINS = {"en": None, "fault": None}
wirings = pytest.mark.parametrize("pins", [{}, NO_PINS], ids=["pins", "no-pins"])


def test_settings(make):
    bench = make("lp8545")
    bench.command("slope_ms 100")
    assert bench.model.registers[0xA0:0xA8] == b"\x7f\xb3" + FACTORY[2:]
    bench.command("brightness 100")
    assert bench.model.registers[:2] == b"\xff\x05"
    bench.model.temperature_raw = 1234
    lines = ("identity", "temperature_raw", "source", "current_ma", "vsync_hz", "faults")
    assert list(map(bench.command, lines)) == ["fc", "1234", "register", "22.97", "60", "none"]
    bench.command("enabled off")
    assert (bench.model.mode, bench.command("enabled")) == ("reset", "off")
    assert make("lp8545", r_iset_kohm=None).command("current_ma") == "unknown"


def test_board_settings_are_applied_in_the_order_they_depend_on(make):
    settings = {"vsync_hz": 75, "pwm_hz": 12771, "pwm_clock_mhz": 10, "current_ma": 30}
    bench = make("lp8545", settings=settings | {"current_resistor": False})
    assert bench.model.registers[0xA0:0xA8] == bytes.fromhex("FF B5 AF 79 48 CF 53 59")


@wirings
def test_a_fault_is_one_event_and_stays_until_cleared(make, pins):
    bench = make("lp8545", settings={"brightness": 10}, **pins)
    bench.model.inject("open", lasting=True)
    bench.run(2000)
    bench.model.heal()
    bench.model.inject("uvlo")
    bench.run(2000)
    assert bench.events == ["lp8545 fault led one_string open", "lp8545 fault uvlo"]
    bench.chip.off()
    assert bench.command("faults") == "uvlo led one_string open"
    assert bench.command("register 02") == "99"
    bench.command("faults clear")
    assert bench.command("faults") == "none"
    bench.command("brightness 10")
    bench.model.inject("uvlo")
    bench.run(1000)
    assert bench.events[2:] == ["lp8545 fault uvlo"]


@wirings
def test_a_lasting_over_current_is_retried_ever_more_rarely(make, pins):
    bench = make("lp8545", settings={"brightness": 100}, **pins)
    bench.model.inject("ocp", lasting=True)
    for _ in range(100):  # a host that keeps asking must not hurry it
        bench.run(200)
        bench.command("faults")
        bench.command("register 2")
    assert bench.model.boost_restarts == 5  # at once, then after 1, 2, 4 and 8 s
    assert bench.events == ["lp8545 fault over_current"]
    bench.model.heal()
    bench.run(14_000)
    assert bench.model.light() == [1] * 6


def test_an_external_fet_survives_everything(make):
    settings = {"external_fet": True, "brightness": 100}
    bench = make("lp8545", model={"external_fet": True}, settings=settings)
    scene = bench.chip.levels()
    for upset in (bench.model.power_cycle, bench.chip.off):
        upset()
        bench.chip.restore(scene)
        bench.run(1000)
        assert bench.model.light() == [1] * 6
    assert bench.command("faults") == "none"
    bench.model.inject("tsd")  # which reloads the EEPROM with no warning
    bench.run(1000)
    assert bench.model.light() == [1] * 6


def test_programming_needs_confirm_and_leaves_the_loop_running(make):
    bench = make("lp8545", settings={"slope_ms": 100, "brightness": 100})
    for line in ("eeprom", "eeprom program", "eeprom program yes"):
        with pytest.raises(Refused, match="program confirm"):
            bench.command(line)
    assert bench.refusal("register 72 04")[0] == "range"
    assert bench.model.nvm == FACTORY
    assert bench.command("eeprom program confirm") == "programmed"
    assert bench.command("eeprom program confirm") == "unchanged"
    assert (bench.model.nvm[1], bench.model.programmings) == (0xB3, 1)
    bench.command("slope_ms 0")
    assert (bench.command("eeprom load"), bench.command("slope_ms")) == ("loaded", "100")
    assert (bench.model.registers[0], bench.events) == (0xFF, [])
    assert bench.longest_ms <= 9


def start_programming(bench):
    steps = bench.begin("eeprom program confirm")
    next(steps)
    bench.run(100)
    assert bench.model.registers[0x72] == 0x02
    return steps


def test_off_and_other_commands_wait_for_the_eeprom(make):
    bench = make("lp8545", settings={"slope_ms": 100, "brightness": 100})
    steps = start_programming(bench)
    bench.chip.off()
    assert bench.command("slope_ms 50") is None
    assert bench.finish(steps) == "programmed"
    bench.run(500)
    assert (bench.model.nvm[1], bench.model.light()) == (0xB3, [0] * 6)


def test_programming_ends_even_if_nobody_waits_for_it(make):
    bench = make("lp8545", settings={"slope_ms": 100, "brightness": 100})
    start_programming(bench)
    bench.run(1000)
    assert (bench.model.nvm[1], bench.model.light()) == (0xB3, [1] * 6)


def test_programming_that_fails_says_so(make):
    bench = make("lp8545", model={"programming_sticks": False}, settings={"slope_ms": 100})
    with pytest.raises(Refused, match="lp8545 EEPROM did not keep"):
        bench.command("eeprom program confirm")
    steps = start_programming(bench)
    bench.model.connected = False
    with pytest.raises(Refused, match="lp8545 does not answer"):
        bench.finish(steps)


def test_raw_registers_are_kept_like_settings(make):
    bench = make("lp8545")
    for line in ("register a5 4f", "register 0 80"):
        bench.command(line)
    bench.model.power_cycle()
    bench.model.temperature_raw = 5
    assert [bench.command(f"register {at}") for at in ("a5", "0", "6")] == ["4f", "80", "a0"]
    bench.command("register 1 4")
    bench.run(500)
    assert bench.model.mode == "reset"


def test_off_darkens_a_chip_whose_bus_has_broken(make):
    bench = make("lp8545", settings={"brightness": 100})
    bench.model.connected = False
    bench.run(1000)
    bench.chip.off()
    bench.run(1000)
    bench.model.connected = True
    assert bench.model.light() == [0] * 6


def test_a_bus_that_times_out_is_seldom_tried(make):
    bench = make("lp8545", connected=False)
    tries = []

    def time_out(*_):
        tries.append(bench.clock.advance(50))
        raise OSError(errno.ETIMEDOUT)

    bench.wires.i2c.writeto = time_out
    bench.run(13_000)
    assert len(tries) == 3


def test_values_may_carry_their_units(make):
    bench = make("lp8545")
    for line in ("brightness 50%", "slope_ms 0.5s", "boost_v 30v"):
        bench.command(line)
    assert [bench.model.registers[at] for at in (0x00, 0xA1, 0xA5)] == [128, 0xB7, 0xD4]
    bench.command("slope_ms 50ms")
    assert bench.model.registers[0xA1] == 0xB1


@wirings
def test_programming_that_loses_the_bus_is_ended(make, pins):
    bench = make("lp8545", settings={"slope_ms": 100, "brightness": 100}, **pins)
    steps = start_programming(bench)
    bench.model.connected = False
    with pytest.raises(Refused, match="does not answer"):
        bench.finish(steps)
    bench.model.connected = True
    bench.run(2000)
    assert (bench.model.registers[0x72], bench.model.light()) == (0x80, [1] * 6)


def test_programming_is_refused_during_under_voltage(make):
    bench = make("lp8545", settings={"slope_ms": 100})
    bench.model.inject("uvlo", lasting=True)
    refusal = ("chip", "lp8545 EEPROM cannot be programmed during under-voltage")
    assert (bench.refusal("eeprom program confirm"), bench.model.programmings) == (refusal, 0)


def test_no_command_or_scene_takes_the_current_past_50_ma(make):
    settings = {"current_ma": 20, "brightness": 100}
    bench = make("lp8545", r_iset_kohm=4.7, settings=settings)
    scene = bench.chip.levels()
    for line in ("current_code 255", "current_ma 51", "register a0 52"):
        assert bench.refusal(line)[0] == "range"
    assert round(bench.model.current_ma) == 20
    bench.command("current_resistor off")
    bench.command("current_code 255")
    for line in ("current_resistor on", "register a4 28"):
        assert "gives 157 mA" in bench.refusal(line)[1]
    bench.run(1000)
    assert bench.model.current_ma == 30
    bench.command("eeprom load")
    bench.chip.off()
    bench.chip.restore(scene)
    assert 49 < bench.model.current_ma <= 50
    assert bench.refusal("source pwm")[0] == "range"
    bench.chip.restore([0, 0x01, 0])
    assert bench.model.mode == "reset"
    assert bench.events == [
        "lp8545 stays off: a PWM source needs at most 50 mA in the EEPROM: program it"
    ]
