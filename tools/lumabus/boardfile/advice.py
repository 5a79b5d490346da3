"""What a board file allows, but is probably a mistake."""

from collections.abc import Iterator

from lumabus.boardfile.keys import Assumed, Config, child
from lumabus.boardfile.mcus import MCUS

_REGULATION_V = 0.5
_COLORS = {"R": "red", "G": "green", "B": "blue"}


def warnings(config: Config) -> list[str]:
    """Return a sentence for each doubt, starting with its key."""
    found = []
    for index, bus in enumerate(config["lv5239"]):
        if bus["outsct"] != "high":  # else no output regulates its current
            found += [f"lv5239[{index}].{doubt}" for doubt in _bus_doubts(bus)]
    for name, switch in config.get("inputs", {}).items():
        if switch["pin"] in MCUS[config["mcu"]].no_pull_up:
            found.append(
                f"{child('inputs', name)}.pin: pin {switch['pin']} of the {config['mcu']} has no "
                "pull-up; fit a resistor to 3.3 V"
            )
    return found


def _bus_doubts(bus: Config) -> Iterator[str]:
    if isinstance(bus["v_out"], Assumed):
        yield (
            f"v_out: not given, so the heat limit assumes {bus['v_out']:g} V; "
            "set it to the LED supply less the LEDs' forward voltage"
        )
    elif bus["v_out"] < _REGULATION_V:
        yield (
            f"v_out: {bus['v_out']:g} V is below the {_REGULATION_V} V that an output needs "
            "to regulate its current"
        )
    percents = [bus[f"{color}_percent"] for color in _COLORS.values()]
    if bus["order"] != "RGB" and len(set(percents)) > 1:
        gets = ", ".join(
            f"{_COLORS[letter]} gets {percent:g}%"
            for letter, percent in zip(bus["order"], percents, strict=True)
        )
        yield (
            "order: red_percent, green_percent and blue_percent set the LEDR, LEDG and LEDB pins, "
            f'whatever the order; with "{bus["order"]}", {gets}'
        )
