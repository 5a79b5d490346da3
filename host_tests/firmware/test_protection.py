"""The limiter, the background refresh, the watchdog, and a board that is in trouble."""

import random
import re

import pytest

from lumabus.budget import budget
from lumabus.frames import PROTOCOLS
from support.console import fields, ok, talk
from support.loads import HOT, check_budgets, loads


def test_the_shipped_board_is_never_limited(board):
    ok(board, "fill white")
    assert board.duties() == b"\xff" * 768 and fields(board, "stats")["limit_percent"] == "100"
    assert budget(board.config)[0].supply_ma == pytest.approx(
        sum(load.supply_ma for load in loads(board)), rel=0.01
    )


def test_a_hot_chip_is_dimmed_to_its_budget_in_the_same_hue(make_board):
    board = make_board(bus=HOT, light={"ambient_c": 85, "supply_ma": 0})
    ok(board, "fill 10,10,10", "set 0-7 240,120,60")
    red, green, blue = board.pixel(0)
    assert 0.45 < loads(board)[0].watts <= 0.48
    assert (green, blue) == pytest.approx((red / 2, red / 4), abs=1)
    assert board.pixel(8) == (10, 10, 10) and ok(board, "get 0") == "#f0783c"
    assert int(fields(board, "stats")["limit_percent"]) == pytest.approx(red / 2.4, abs=1)


def test_an_open_drain_is_taken_at_20_ohms(make_board):
    bus = {"outsct": "high", "open_drain_ma": 60}
    board = make_board(bus=bus, light={"ambient_c": 25, "supply_ma": 0})
    ok(board, "fill white")
    assert 1.23 < sum(board.buses[0].levels()[:24]) * 0.06**2 * 20 <= 1.25
    assert budget(board.config)[0].watts == pytest.approx(24 * 0.06**2 * 20)


def test_a_raised_current_waits_for_the_picture_that_suits_it(make_board):
    board = make_board(bus={"v_out": 5}, light={"supply_ma": 0})
    ok(board, "fill white")
    output = board.controller.parts.output
    output.chip(0).red_percent = 100
    output.limiter.review()
    board.run(1000)
    check_budgets(board)


def test_a_picture_that_fails_before_the_limiter_is_never_sent(make_board, monkeypatch):
    board = make_board(bus=HOT)

    def out_of_memory():
        monkeypatch.undo()
        raise MemoryError

    monkeypatch.setattr(board.controller.parts.output.limiter, "scaler", out_of_memory)
    board.on_pass.append(lambda: check_budgets(board))
    assert board.command("fill white").startswith("err limit")
    board.run(1000)
    ok(board, "fill white")
    assert all(board.duties())


def test_the_supply_budget_dims_all_chips_alike(make_board):
    board = make_board(light={"supply_ma": 2000})
    ok(board, "fill white")
    assert 1900 < sum(load.supply_ma for load in loads(board)) <= 2000
    assert len(set(board.duties())) == 1


@pytest.mark.parametrize("outsct", ["low", "mid"])
def test_the_supply_is_shared_out_after_the_heat_is_limited(make_board, outsct):
    board = make_board(bus=HOT | {"outsct": outsct}, light={"supply_ma": 3000})
    ok(board, "fill 40,40,40", "set 0-63 white")
    assert 2850 < sum(load.supply_ma for load in loads(board)) <= 3000


def test_raising_a_current_engages_the_limiter(make_board):
    board = make_board(bus={"v_out": 5}, light={"supply_ma": 0})
    ok(board, "fill white", "lv5239 2 red_percent 100")
    assert board.pixel(16)[0] < 255 and board.pixel(0) == (255, 255, 255)
    ok(board, "lv5239 2 red_percent 20")
    assert board.duties() == b"\xff" * 768


def test_full_on_gives_way_to_brightness_and_then_to_the_colour(board):
    ok(board, "set 0 9,9,9", "lv5239 0 full_on 0x2")
    assert board.buses[0].levels()[:3] == [9 / 256, 1, 9 / 256]
    ok(board, "brightness 50")
    assert board.buses[0].levels()[1] == 0.5
    assert ok(board, "brightness 100", "lv5239 0 full_on") == "0x000002"
    ok(board, "lv5239 0 full_on 0")
    assert board.buses[0].levels()[1] == 9 / 256


@pytest.mark.parametrize("seed", range(12))
def test_no_way_in_exceeds_a_budget(make_board, seed):
    rng = random.Random(seed)
    bus = HOT | {"addresses": range(4), "order": rng.choice(("RGB", "BRG", "GRB"))}
    bus |= {"outsct": ("low", "mid", "high")[seed % 3], "open_drain_ma": rng.choice((20, 100))}
    bus |= {"rt_kohm": rng.choice((10.5, 30)), "v_out": rng.choice((0.7, 4, 42))}
    bus["addresses"] = list(bus["addresses"])
    light = {"ambient_c": rng.choice((0, 60, 85)), "supply_ma": rng.choice((300, 1000, 9000))}
    board = make_board(bus=bus, light=light, zones=[])

    board.on_pass.append(lambda: check_budgets(board))
    ok(board, "fill white", "scene save hot", "off", "lv5239 all full_on 0xffffff")
    assert all(board.buses[0].levels())
    ok(board, "lv5239 1 green_percent 100", "off", "scene load hot fade=50")
    board.run(60)
    talk(board, PROTOCOLS["TPM2"](rng.randbytes(96)), 0)
    ok(board, "lv5239 all channel 0 255", "effect rainbow all", "gamma 2")


@pytest.mark.parametrize("activity", ["still", "effect", "stream"])
def test_a_chip_that_was_reset_is_right_within_a_second(make_board, activity):
    board = make_board(bus={"red_percent": 31, "pwm_period_ms": 2})
    ok(board, "fill 5,6,7", "effect breathe 0-7" if activity == "effect" else "stop")
    chips = list(board.buses[0].chips.values())
    for _ in range(2):
        for chip in chips:
            chip.power_cycle()
        chips[9].registers[4] = 0xFF
        end_ns = board.clock() + 1e9
        while board.clock() < end_ns - 30e6:
            board.send(PROTOCOLS["TPM2"](b"\5\6\7" * 256) * (activity == "stream"))
            board.run(25)
        assert all(chip.registers == b"\x41" + bytes(5) + b"\5\6\7" * 8 for chip in chips[1:])


def test_the_watchdog_is_fed_until_the_loop_hangs(board, monkeypatch):
    board.run(9000)
    assert not board.watchdog.starved and fields(board, "info")["uptime_s"] in "89"
    monkeypatch.setattr(board.controller, "step", lambda: False)
    board.run(4100)
    assert fields(board, "info")["reset"] == "watchdog"


def test_an_unexpected_exception_is_reported_and_the_loop_goes_on(make_board, monkeypatch):
    board = make_board(errors=3)

    def break_once(owner, name):
        def broken(*_):
            monkeypatch.undo()
            raise KeyError("two\nlines")

        monkeypatch.setattr(owner, name, broken)

    break_once(board.controller.parts.lights, "set")
    assert board.command("fill red").startswith(r"err internal KeyError: 'two\nlines' (")
    for _ in range(2):
        break_once(board.runtime, "feed_watchdog")
        board.run(30)
    (event,) = board.events
    assert re.fullmatch(r"error KeyError: 'two\\nlines' \(.*test_protection.py line \d+\)", event)
    ok(board, "fill red")
    assert board.pixel(0) == (255, 0, 0)


@pytest.mark.parametrize(("content", "cause"), [(None, "missing"), (b"lumabus 1\n{", "damaged")])
def test_a_board_without_its_configuration_says_so(board, content, cause):
    path = board.storage / "board.cfg"
    path.write_bytes(content) if content else path.unlink()
    board.reboot()
    talk(board, PROTOCOLS["TPM2"](b"abc"), 10_000)
    assert board.events == [f"config board.cfg is {cause}; flash the board again"]
    assert board.command("fill red").startswith(f"err config board.cfg is {cause}")
    assert fields(board, "info")["config"] == "bad" and not board.watchdog.starved
    assert ok(board, "help", "help lv5239", "stats", "repl") == ""
