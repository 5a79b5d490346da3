"""What the LP8545 does about passing faults, and when it may be on."""

import pytest

from support.lp_rigs import after_each_write, break_bus

NO_PINS = {"en": None, "fault": None}
wirings = pytest.mark.parametrize("pins", [{}, NO_PINS], ids=["pins", "no-pins"])


def brightest(bench, ms):
    """The most light at any check, or between two."""
    seen = after_each_write(bench.model, lambda: max(bench.model.light()))
    for _ in range(ms // 20):
        bench.run(20)
        seen.append(max(bench.model.light()))
    return max(seen)


@pytest.mark.parametrize(("pins", "mode"), [({}, "reset"), (NO_PINS, "standby")])
def test_only_a_request_for_light_leaves_the_chip_on(make, pins, mode):
    bench = make("lp8545", settings={"slope_ms": 50}, **pins)
    assert bench.model.mode == "standby"
    bench.command("brightness 50")
    bench.command("off")
    bench.model.inject("ocp", lasting=True)
    lines = ["faults", "faults clear", "identity", "temperature_raw", "brightness", "slope_ms"]
    lines += ["slope_ms 100", "brightness 0", "full_outputs 0", "source register", "register a0"]
    lines += ["register a0 10", "register 0 0", "eeprom program confirm", "eeprom load"]
    for line in lines:
        bench.command(line)
        assert bench.model.mode == mode, line
    for line in ("nonsense", "slope_ms 501", "brightness 101"):
        bench.refusal(line)
        assert bench.model.mode == mode, line
    bench.chip.restore([0, 0x05, 0])  # a scene that was saved with the chip on, and dark
    startups = bench.model.startups
    bench.run(2000)
    assert (bench.model.mode, bench.model.startups) == (mode, startups)


@pytest.mark.parametrize("noticed", [True, False])
def test_off_holds_against_the_pwm_pin_and_a_dead_bus(make, noticed):
    bench = make("lp8545", settings={"source": "pwm"})
    bench.model.pwm(1)
    bench.model.connected = False
    bench.run(1000 if noticed else 0)
    assert bench.command("off") is None
    assert brightest(bench, 6000) == 0
    for line in ("identity", "brightness 50", "source pwm"):
        assert bench.refusal(line) == ("chip", "lp8545 does not answer")
        assert bench.model.mode == "reset"
    bench.model.connected = True
    assert brightest(bench, 2000) == 0
    assert (bench.command("identity"), bench.chip.present) == ("fc", True)
    assert bench.events == ["lp8545 does not answer", "lp8545 is back"]


@pytest.mark.parametrize("asked", [{}, {"brightness": 5}], ids=["dark", "lit"])
def test_a_chip_that_cannot_be_set_up_is_not_left_to_its_pwm_pin(make, asked):
    bench = make("lp8545", connected=False, r_iset_kohm=4.7, settings={"current_ma": 20} | asked)
    bench.model.pwm(1)
    assert brightest(bench, 6000) == 0
    bench.model.connected = True
    assert brightest(bench, 3000) == pytest.approx(0.05 if asked else 0, abs=0.005)
    assert bench.events == ["lp8545 does not answer", "lp8545 is back"]


def test_without_en_off_waits_for_the_bus_and_outlasts_a_reset(make):
    bench = make("lp8545", settings={"source": "pwm"}, **NO_PINS)
    bench.model.pwm(1)
    bench.model.connected = False
    assert bench.refusal("off") == ("chip", "lp8545 does not answer")
    bench.model.connected = True
    bench.run(500)
    assert bench.model.mode == "standby"
    bench.model.power_cycle()  # which hands it back to the PWM pin
    bench.run(500)
    assert bench.model.mode == "standby"


@pytest.mark.parametrize("ask", ["faults clear", "brightness 60", "enabled on", "scene"])
def test_light_returns_on_request_once_an_over_current_has_gone(make, ask):
    bench = make("lp8545", settings={"brightness": 60, "slope_ms": 0})
    bench.model.inject("ocp", lasting=True)
    for _ in range(70):
        bench.clock.advance(1000)
        bench.chip.poll(1000)
    bench.model.heal()
    bench.run(1000)
    assert bench.model.light() == [0] * 6
    bench.chip.restore([153, 0x05, 0]) if ask == "scene" else bench.command(ask)
    bench.run(40)
    assert bench.model.light() == [0.6] * 6


def test_a_host_that_keeps_asking_for_light_cannot_hammer_an_over_current(make):
    bench = make("lp8545", settings={"brightness": 100})
    bench.model.inject("ocp", lasting=True)
    for _ in range(100):
        bench.run(20)
        bench.command("brightness 60")
    assert 5 <= bench.model.boost_restarts <= 10


@wirings
@pytest.mark.parametrize("errors", [1, 5])
def test_errors_on_a_background_read_do_not_blink_the_light(make, pins, errors):
    for good in range(4):
        bench = make("lp8545", settings={"brightness": 100, "slope_ms": 50}, **pins)
        bench.run(200)
        noise = iter([False] * good + [True] * errors)
        break_bus(bench.model, lambda noise=noise: next(noise, False))
        seen = after_each_write(bench.model, bench.model.light)
        bench.run(3000)
        assert (next(noise, None), seen, bench.model.startups) == (None, [], 1)
        assert bench.events == ([] if errors == 1 else ["lp8545 does not answer", "lp8545 is back"])


def test_one_error_anywhere_in_a_command_goes_unnoticed(make):
    for good in range(14):
        bench = make("lp8545", settings={"brightness": 100, "slope_ms": 50})
        noise = iter([False] * good + [True])
        break_bus(bench.model, lambda noise=noise: next(noise, False))
        bench.command("brightness 20")
        assert (bench.model.registers[0], bench.model.startups, bench.events) == (51, 1, [])


def test_settings_return_after_a_thermal_shutdown(make):
    bench = make("lp8545", settings={"brightness": 100, "current_code": 20})
    bench.model.inject("tsd", lasting=True)
    bench.run(1000)
    bench.model.heal()
    bench.run(500)
    assert (bench.model.registers[0xA0], bench.events) == (20, ["lp8545 fault thermal"])


def test_settings_return_after_the_pwm_pin_has_restarted_the_chip(make):
    bench = make("lp8545", settings={"source": "pwm", "current_code": 20})
    bench.model.pwm(0.5)
    bench.clock.advance(10)
    assert bench.model.registers[0xA0] == 0x7F
    bench.run(420)
    assert (bench.model.registers[0xA0], bench.events) == (20, [])
