"""White balance, from the board file and from the console."""

import pytest

from support.console import fields, ok
from support.loads import HOT, check_budgets, loads


@pytest.mark.parametrize(("order", "duties"), [("RGB", (200, 170, 140)), ("BRG", (140, 200, 170))])
def test_a_bus_is_balanced_by_colour_whatever_its_order(make_board, order, duties):
    board = make_board(bus={"balance": [100, 85, 70], "order": order})
    ok(board, "fill 200,200,200")
    assert board.duties() == bytes(duties) * 256
    assert ok(board, "get 0") == "#c8c8c8" and ok(board, "balance 255") == "100,85,70"


def test_the_command_replaces_the_balance_of_its_pixels_on_any_bus(make_board, board):
    first = board.config["lv5239"][0] | {"addresses": [0], "balance": [50, 50, 50]}
    second = first | {"sclk": 6, "sdata": 7, "reset": None, "order": "GRB", "balance": [100] * 3}
    board = make_board(lv5239=[first, second], zones={})
    ok(board, "fill 100,100,100", "balance 7-8 90,60,0")
    assert [board.pixel(n) for n in (6, 7, 8, 9)] == [
        (50, 50, 50),
        (90, 60, 0),
        (60, 90, 0),
        (100, 100, 100),
    ]
    assert ok(board, "balance 8") == "90,60,0"
    ok(board, "balance all 100,100,100")
    assert set(board.duties()) == {100}


def test_every_duty_and_percentage_gives_the_nearest_step(board):
    for pixel in range(256):
        ok(board, f"set {pixel} {pixel},{pixel},{pixel}")
    for low in range(0, 99, 3):
        ok(board, f"balance all {low},{low + 1},{low + 2}")
        percents = range(low, low + 3)
        wanted = [int(duty * percent / 100 + 0.5) for duty in range(256) for percent in percents]
        assert list(board.duties()) == wanted


def test_balance_is_a_share_of_the_duty_after_gamma(make_board):
    board = make_board(bus={"balance": [100, 50, 25]}, light={"gamma": 2})
    ok(board, "fill 128,128,128")
    assert board.pixel(0) == (64, 32, 16)


def test_the_limiter_weighs_the_balanced_duties(make_board):
    board = make_board(bus=HOT, light={"supply_ma": 9000})
    ok(board, "fill white", "balance all 100,50,50")
    check_budgets(board)
    assert sum(load.supply_ma for load in loads(board)) > 8000
    ok(board, "balance all 20,20,20")
    assert set(board.duties()) == {51} and fields(board, "stats")["limit_percent"] == "100"


def test_a_full_on_output_goes_over_to_pwm_for_its_balance(board):
    ok(board, "lv5239 0 full_on 0x3", "balance 0 100,50,100")
    assert board.buses[0].levels()[:3] == [1, 0.5, 0]
