"""Whether a board can come near its budgets. Only then is `scaler` loaded, which dims it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.output.bus import Bus
    from controller.output.scaler import Scaler

_MARGIN = 1.05  # covers the scaler's rounding, so that it has the last word on a close case


class Limiter:
    def __init__(self, buses: "list[Bus]", light: "dict[str, Any]") -> None:
        self._buses = buses
        self._light = light
        self.review()

    def review(self) -> None:
        """Follow the chips' currents. Nothing is sent until the next picture has been weighed."""
        self.vetted = False  # whether the drivers' duties suit the budgets, and so may be sent
        self.needed = True
        self._scaler: Scaler | None = None
        from controller.output.ratings import allowed_watts, full_white

        total_ma = 0.0
        for bus in self._buses:
            currents = bus.currents()
            for percents in set(currents):
                ma, watts = full_white(bus.circuit, percents)
                total_ma += ma * currents.count(percents)
                if watts * _MARGIN > allowed_watts(self._light["ambient_c"]):
                    return
        self.needed = 0 < self._light["supply_ma"] < total_ma * _MARGIN

    def scaler(self) -> "Scaler":
        """Made for the first picture that needs it."""
        if not self._scaler:
            from controller.output.scaler import Scaler

            self._scaler = Scaler(self._buses, self._light)
        return self._scaler

    def lowest(self) -> int:
        """The scale of the dimmest chip, in 256ths."""
        return self._scaler.lowest() if self._scaler else 256
