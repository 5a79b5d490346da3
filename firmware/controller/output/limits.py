"""Keep each LV5239 inside its heat budget, and the board inside its supply. See docs/protection.md.

All is counted in integers, and every rounding is to the safe side:

- A weight is the current of a lit output, in tenths of a mA.
- A load is a weight times a duty, where 255 counts as always lit.
- Heat is a sixteenth of a load, times volts in 64ths.
- A scale is a factor on duties, in 256ths.
"""

from array import array
from math import ceil

from controller import const
from controller.kernels.duties import fit_heat
from controller.output.ratings import PART_PIXELS, allowed_watts, output_ma, output_volts
from controller.output.twins import bulk
from lv5239.chip import PERCENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.output.bus import Bus

_LOAD_PER_MA = const(10 * 255)
_HEAT_PER_LOAD_VOLT = const(64 // 16)
_WHOLE = const(256)  # the scale that changes nothing
_NO_LIMIT = const(0x3FFFFFFF)  # above the load of any board
_CURRENT_BITS = const(0b111)  # of registers 00h-02h


class BusLimit:
    """One bus's tables, as `bulk.weigh` and `fit_heat` take them."""

    def __init__(self, bus: "Bus", table: "dict[str, Any]") -> None:
        self.bus = bus
        self.volts = [ceil(64 * output_volts(table, part)) for part in (0, 1)]
        self._weight_of_code = [
            array("H", [ceil(10 * output_ma(table, part, percent)) for percent in PERCENTS])
            for part in (0, 1)
        ]
        self._weights = array("H", bytearray(2 * 6 * bus.chips))
        self._loads = array("I", bytearray(4 * 2 * bus.chips))
        self.scales = array("H", [_WHOLE] * bus.chips)

    def follow_currents(self) -> "list[int]":
        """Take the weights from the chips' settings. Returns each chip's load at full white."""
        loads = self._loads
        for chip in range(self.bus.chips):
            settings = self.bus.settings(chip)
            for part, weight_of in enumerate(self._weight_of_code):
                weights = array("H", [weight_of[value & _CURRENT_BITS] for value in settings])
                at = 2 * chip + part
                self._weights[3 * at : 3 * at + 3] = weights
                loads[at] = sum(weights) * PART_PIXELS[part] * 255
        return [loads[at] + loads[at + 1] for at in range(0, len(loads), 2)]

    def set_heat_budget(self, heat: int) -> None:
        six_volts, two_volts = self.volts
        most_load = 16 * heat // six_volts + 1 if six_volts == two_volts else 0
        self._rules = array("I", (self.bus.chips, six_volts, two_volts, heat, most_load))

    def fit(self) -> int:
        """Find the scales that suit the last loads. Returns the load that they leave."""
        return fit_heat(self._loads, self.scales, self._rules)

    def weigh(self) -> int:
        bulk.weigh(self.bus.records, self._weights, self._loads, self.bus.chips)
        return self.fit()

    def scale_duties(self, share: int) -> None:
        bulk.scale_duties(self.bus.records, self.scales, share, self.bus.chips)


class Limiter:
    """A chip's duties are multiplied by its own scale, for heat, and by `share`, for the supply."""

    def __init__(self, buses: "list[Bus]", config: "dict[str, Any]") -> None:
        self.limits = [BusLimit(bus, table) for bus, table in zip(buses, config["lv5239"])]
        self._light = config["light"]
        self.share = _WHOLE
        self.needed = False  # False while full white is inside every budget
        self.may_round_up = False  # whether a dimmed duty may be one higher, as dither wants
        self.vetted = False  # whether the drivers' duties suit the budgets, and so may be sent
        self.review()

    def review(self) -> None:
        """Follow the chips' currents. Nothing is sent until the next picture has been weighed."""
        self.vetted = False
        if not self.limits:
            return
        supply = min(int(self._light["supply_ma"] * _LOAD_PER_MA), _NO_LIMIT) or _NO_LIMIT
        heat = int(allowed_watts(self._light["ambient_c"]) * 10_000) * 255 * _HEAT_PER_LOAD_VOLT
        white_load = white_heat = 0
        for limit in self.limits:
            loads = limit.follow_currents()
            white_load += sum(loads)
            white_heat = max(white_heat, (max(loads) // 16 + 1) * max(limit.volts))
            limit.set_heat_budget(heat)
            limit.fit()
        self.share = _WHOLE
        self.needed = white_load > supply or self.lowest() < _WHOLE
        self._supply = supply
        if self.needed and self._light.get("dither"):
            self._leave_room(heat, white_heat // 255 + 1, white_load // 255)

    def weigh(self) -> None:
        """Find the scales and the share for the duties that the drivers now have."""
        load = 0
        for limit in self.limits:
            load += limit.weigh()
        self.share = _WHOLE if load <= self._supply else self._supply // (load + 255 >> 8)

    def scale_duties(self) -> None:
        for limit in self.limits:
            limit.scale_duties(self.share)

    def lowest(self) -> int:
        """The scale of the dimmest chip."""
        return min([_WHOLE] + [min(limit.scales) for limit in self.limits]) * self.share >> 8

    def _leave_room(self, heat: int, step_heat: int, step_load: int) -> None:
        """Keep back one step of duty on every output, unless that is over a quarter of a budget."""
        self.may_round_up = 4 * step_heat <= heat and 4 * step_load <= self._supply
        if self.may_round_up:
            self._supply -= step_load
            for limit in self.limits:
                limit.set_heat_budget(heat - step_heat)
