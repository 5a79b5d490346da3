"""Keep each LV5239 inside its heat budget, and the board inside its supply. See docs/protection.md.

A load is duty times current, in 255ths of 0.1 mA. Every rounding is to the safe side.
"""

from array import array
from math import ceil

from controller.kernels.duties import set_scales
from lv5239.chip import PERCENTS, full_ma

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.output.pipeline import Bus


def allowed_watts(ambient_c: float) -> float:
    """Inferred: the straight line from 1.25 W at 25 C to 0.48 W at 85 C."""
    return min(1.25, 1.25 - (ambient_c - 25) * 0.77 / 60)


def parts(bus: "dict[str, Any]") -> "list[tuple[float, float]]":
    """For a chip's pixels 1-6 and 7-8: the mA of an open drain (else 0), and the output's volts."""
    regulated, drain = (0, bus["v_out"]), (bus["open_drain_ma"], bus["open_drain_ma"] / 100)
    return [
        drain if bus["outsct"] == "high" else regulated,
        regulated if bus["outsct"] == "low" else drain,
    ]


class Limiter:
    """Makes the tables with which `Output.show` limits each picture."""

    def __init__(self, buses: "list[Bus]", light: "dict[str, Any]") -> None:
        self._buses = buses
        self.supply = min(int(light["supply_ma"] * 2550), 0x3FFFFFFF) or 0x3FFFFFFF
        self._heat = int(allowed_watts(light["ambient_c"]) * 10000) * 255 * 4 if buses else 0
        self.loads: list[array[int]] = []  # for each bus; see `kernels.bulk.add_loads`
        self.review()

    def lowest(self) -> int:
        """The scale of the dimmest chip, in 256ths."""
        return min([256] + [min(bus.plan[6:]) for bus in self._buses])

    def review(self) -> None:
        """Follow the chips' currents. `loads` stays empty if full white is inside every budget."""
        self.loads.clear()
        total = 0
        for bus in self._buses:
            weights = [ceil(full_ma(bus.driver.rt_kohm) * percent / 10) for percent in PERCENTS]  # type: ignore[arg-type]
            (six_ma, six_v), (two_ma, two_v) = bus.parts
            loads = array("I", (bus.plan[2], 2 * bus.chips))
            codes = None
            for at in range(2, 32 * bus.chips, 32):
                if codes != bus.records[at : at + 3]:
                    codes, row = bus.records[at : at + 3], array("I")
                    for ma, pixels in ((six_ma, 6), (two_ma, 2)):
                        part = [ceil(10 * ma) or weights[codes[o] & 7] for o in bus.driver.offsets]
                        row.extend(array("I", part + [sum(part) * pixels * 255]))
                loads.extend(row)
                total += row[3] + row[7]
            six, two = ceil(64 * six_v), ceil(64 * two_v)
            cap = 16 * self._heat // six + 1 if six == two else 0  # no one cap suits unlike parts
            loads.extend(array("I", (cap, six, two, self._heat)))
            bus.plan[0], bus.plan[1] = 0, bus.chips
            set_scales(loads, bus.plan, 256)
            self.loads.append(loads)
        if self.lowest() == 256 and total <= self.supply:
            self.loads.clear()
