"""What the LV5239 models of a simulated board draw, and whether that is inside its budgets."""

from lumabus.models import allowed_watts

HOT = {"v_out": 4, "red_percent": 100, "green_percent": 66, "blue_percent": 88}


def loads(board):
    found = []
    for table, bus in zip(board.config["lv5239"], board.buses, strict=True):
        wiring = {key: table[key] for key in ("rt_kohm", "v_out", "outsct", "open_drain_ma")}
        found += [chip.load(**wiring) for chip in bus.chips.values()]
    return found


def check_budgets(board):
    light, found = board.config["light"], loads(board)
    assert max(load.watts for load in found) <= allowed_watts(light["ambient_c"])
    assert sum(load.supply_ma for load in found) <= (light["supply_ma"] or float("inf"))
