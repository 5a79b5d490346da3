"""One chain of LV5239 chips: its driver, its place in a picture, and its background refresh."""

import sys
from array import array

from controller import const
from controller.platform import THUMB
from lv5239 import DUTIES, LV5239, RECORD_BYTES, REGISTERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.kernels import bulk as bulk
    from controller.platform import Runtime
elif THUMB:
    from controller.kernels import bulk_thumb as bulk
elif sys.implementation.name == "circuitpython":
    try:
        from controller.kernels import bulk_circuitpython as bulk
    except ImportError:  # this build has no ulab
        from controller.kernels import bulk
else:
    from controller.kernels import bulk

_CHANNELS = const(24)  # of a chip
_SETTINGS = const(3)  # registers 00h-02h hold the currents and the PWM period
_CURRENTS = ("red_percent", "green_percent", "blue_percent")

_REFRESH_MS = const(700)  # leaves room, within the promised second, for a slow pass of the loop
_CATCH_UP_MS = const(200)  # so that a framer too slow to keep that pace cannot take the whole loop


class Bus:
    """A picture has its channels as red, green, blue. A chip has its outputs as they are wired."""

    def __init__(self, runtime: "Runtime", table: "dict[str, Any]", first_chip: int) -> None:
        reset = None if table["reset"] is None else runtime.output(table["reset"], 0)
        self.driver = driver = LV5239(
            runtime.framer(table),
            table["addresses"],
            order=table["order"],
            reset=reset,
            rt_kohm=table["rt_kohm"],
        )
        self.records = records = driver.records
        self.first_chip = first_chip  # its number on the board
        self.chips = len(driver.addresses)
        red, green, blue = driver.offsets
        self.wiring = array("H", (_CHANNELS * first_chip, self.chips, red, green, blue))
        self.balance: bytearray | None = None  # a percentage for each output
        self.circuit = {key: table[key] for key in ("rt_kohm", "outsct", "v_out", "open_drain_ma")}
        self.scales: Any = None  # the limiter's, for each chip
        self._credit = self._refreshed = 0

        chip = driver.chip(driver.addresses[0])
        for name in _CURRENTS + ("pwm_period_ms",):
            setattr(chip, name, table[name])
        settings = records[REGISTERS : REGISTERS + _SETTINGS]
        for at in range(REGISTERS, len(records), RECORD_BYTES):
            records[at : at + _SETTINGS] = settings

    def currents(self) -> "list[tuple[float, ...]]":
        """For each chip, the percentages of its LEDR, LEDG and LEDB groups."""
        found, before = [], None
        for index, address in enumerate(self.driver.addresses):
            at = RECORD_BYTES * index + REGISTERS
            if self.records[at : at + _SETTINGS] != before:  # asking the driver is slow
                before, chip = self.records[at : at + _SETTINGS], self.driver.chip(address)
                percents = tuple([getattr(chip, name) for name in _CURRENTS])
            found.append(percents)
        return found

    def output_at(self, place: int) -> int:
        """Which of its outputs shows that index of a picture."""
        color = place % 3
        return place - _CHANNELS * self.first_chip - color + self.driver.offsets[color]

    def duty(self, output: int) -> int:
        return self.records[output // _CHANNELS * RECORD_BYTES + DUTIES + output % _CHANNELS]

    def write(self, colors: bytearray, levels: bytearray) -> None:
        """Give the driver the duties of a picture. They are neither limited nor sent yet."""
        bulk.write_duties(self.records, colors, levels, self.wiring)
        if self.balance:
            bulk.balance_duties(self.records, self.balance, self.chips)

    def refresh(self, elapsed_ms: int, at_once: bool) -> None:
        """Mark the chips whose turn has come, so that all their registers are sent again."""
        self._credit += min(elapsed_ms, _CATCH_UP_MS) * self.chips
        while self._credit >= _REFRESH_MS:
            self._credit -= _REFRESH_MS
            self._refreshed = index = (self._refreshed + 1) % self.chips
            self.driver.refresh(index)
            if at_once:
                self.driver.show(index, index + 1)
