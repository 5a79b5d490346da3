"""Dim each LV5239 to its heat budget, and then all alike to the supply. See docs/protection.md.

All is counted in integers, and every rounding is to the safe side:

- A weight is the current of a lit output, in tenths of a mA.
- A load is a weight times a duty, where 255 counts as always lit.
- Heat is a sixteenth of a load, times volts in 64ths.
- A scale is a factor on duties, in 256ths.
"""

from array import array
from math import ceil

from controller import const
from controller.kernels.heat import fit_heat
from controller.output.bus import bulk

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.output.bus import Bus

_LOAD_PER_MA = const(10 * 255)
_HEAT_PER_LOAD_VOLT = const(64 // 16)
_WHOLE = const(256)  # the scale that changes nothing
_NO_LIMIT = const(0x3FFFFFFF)  # above the load of any board


class _BusScaler:
    """One bus's tables, as `bulk.weigh` and `fit_heat` take them."""

    def __init__(self, bus: "Bus") -> None:
        self.bus = bus
        bus.scales = self._scales = array("H", [_WHOLE] * bus.chips)
        self._loads = array("I", [0] * (2 * bus.chips))
        self._weights = array("H")
        self.step_load = self.step_heat = 0  # of duty 1 everywhere: on the bus; in its hottest chip
        currents = bus.currents()
        kinds = {percents: self._describe(percents) for percents in set(currents)}
        for percents in currents:
            weights, load = kinds[percents]
            self._weights.extend(weights)
            self.step_load += load

    def set_heat_budget(self, heat: int) -> None:
        six_volts, two_volts = self._volts
        most_load = 16 * heat // six_volts + 1 if six_volts == two_volts else 0
        self._rules = array("I", (self.bus.chips, six_volts, two_volts, heat, most_load))

    def weigh(self) -> int:
        """Find each chip's scale for heat. Returns the load that is left."""
        bulk.weigh(self.bus.records, self._weights, self._loads, self.bus.chips)
        return fit_heat(self._loads, self._scales, self._rules)

    def scale_duties(self, share: int) -> None:
        bulk.scale_duties(self.bus.records, self._scales, share, self.bus.chips)

    def lowest(self) -> int:
        return min(self._scales)

    def _describe(self, percents: "tuple[float, ...]") -> "tuple[array[int], int]":
        """The weights of a chip with these currents, and its load at duty 1."""
        from controller.output.ratings import parts

        weights, self._volts = array("H"), []
        load = heat = 0
        for pixels, group_ma, volts in parts(self.bus.circuit, percents):
            part = array("H", [ceil(10 * ma) for ma in group_ma])
            weights.extend(part)
            self._volts.append(ceil(64 * volts))
            load += pixels * sum(part)
            heat += (pixels * sum(part) // 16 + 1) * self._volts[-1]
        self.step_heat = max(self.step_heat, heat)
        return weights, load


class Scaler:
    """A chip's duties are multiplied by its own scale, for heat, and by `share`, for the supply."""

    def __init__(self, buses: "list[Bus]", light: "dict[str, Any]") -> None:
        from controller.output.ratings import allowed_watts

        self._buses = [_BusScaler(bus) for bus in buses]
        self.share = _WHOLE
        self._supply = min(int(light["supply_ma"] * _LOAD_PER_MA), _NO_LIMIT) or _NO_LIMIT
        heat = int(allowed_watts(light["ambient_c"]) * 10_000) * 255 * _HEAT_PER_LOAD_VOLT

        # Dither takes a dimmed level up to the next duty. Keep that step back from each budget,
        # unless it is over a quarter of one.
        step_heat = max([bus.step_heat for bus in self._buses])
        step_load = sum([bus.step_load for bus in self._buses])
        affordable = 4 * step_heat <= heat and 4 * step_load <= self._supply
        self.may_round_up = bool(light.get("dither")) and affordable
        if self.may_round_up:
            heat -= step_heat
            self._supply -= step_load
        for bus in self._buses:
            bus.set_heat_budget(heat)

    def weigh(self) -> None:
        """Find the scales and the share for the duties that the drivers now have."""
        load = 0
        for bus in self._buses:
            load += bus.weigh()
        self.share = _WHOLE if load <= self._supply else self._supply // (load + 255 >> 8)

    def limit_duties(self) -> None:
        self.weigh()
        for bus in self._buses:
            bus.scale_duties(self.share)

    def lowest(self) -> int:
        return min([bus.lowest() for bus in self._buses]) * self.share >> 8
