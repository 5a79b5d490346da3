"""From a picture to the LV5239 buses: gamma, brightness, the limiter and the background refresh."""

from array import array

from lv5239 import LV5239

from . import const
from .kernels.duties import dim, force_on, make_levels, weigh, write_duties
from .limits import weights

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lv5239.chip import Chip

    from .runtimes import Runtime

_REFRESH_MS = const(700)  # leaves room, within the promised second, for a slow pass of the loop
_HEAD_START = const(4)  # chips that go out while the rest are prepared


class _Bus:
    def __init__(self, runtime: "Runtime", bus: "dict[str, Any]", first: int, ambient: int) -> None:
        reset = None if bus["reset"] is None else runtime.output(bus["reset"], 0)
        framer = runtime.framer(bus)
        self.driver = driver = LV5239(
            framer, bus["addresses"], order=bus["order"], reset=reset, rt_kohm=bus["rt_kohm"]
        )
        self.busy = getattr(framer, "busy", None)
        self.records = records = driver.records
        self.first = first  # its first chip's number on the board
        self.chips = len(bus["addresses"])
        self.weights = weights(bus, ambient)
        self.scales = array("H", bytearray(2 * self.chips))
        self.credit = self.next_refresh = 0
        chip = driver.chip(bus["addresses"][0])
        for name in ("red_percent", "green_percent", "blue_percent", "pwm_period_ms"):
            setattr(chip, name, bus[name])
        for record in range(32, len(records), 32):
            records[record + 2 : record + 5] = records[2:5]


class Output:
    def __init__(self, runtime: "Runtime", config: "dict[str, Any]") -> None:
        light = config["light"]
        self._buses: list[_Bus] = []
        self.chips = 0
        for bus in config["lv5239"]:
            self._buses.append(_Bus(runtime, bus, self.chips, light["ambient_c"]))
            self.chips += len(bus["addresses"])
        self.full_on = [0] * self.chips  # a mask of channels for each chip
        self.limit = 256  # how far the limiter has dimmed the dimmest chip, in 256ths
        self._forced = False
        self._supply = min(int(light["supply_ma"] * 2550), 0x3FFFFFFF) or 0x3FFFFFFF
        self._curve = array("H", bytearray(512))
        self._levels = bytearray(256)
        self._shown = self._unsent = False
        self.brightness = light["brightness"]
        self.set_gamma(light["gamma"])
        self.check_limits()

    def set_gamma(self, gamma: float) -> None:
        self.gamma = gamma
        for value in range(256):
            self._curve[value] = value << 8 if gamma == 1 else int((value / 255) ** gamma * 65280)
        self.set_brightness(self.brightness)

    def set_brightness(self, percent: float) -> None:
        self.brightness = percent
        make_levels(self._levels, self._curve, round(percent * 10))

    def set_full_on(self, masks: "list[int]") -> None:
        self.full_on = (masks + [0] * self.chips)[: self.chips]
        self._forced = True  # for one more picture at least, to clear the old bits

    def chip(self, number: int) -> "Chip":
        """One chip's settings. Call `check_limits` after changing a current."""
        bus = self._bus_of(number)
        return bus.driver.chip(bus.driver.addresses[number - bus.first])

    def color_of(self, number: int, channel: int) -> int:
        """Which of red, green and blue (0-2) is wired to a chip's channel."""
        return list(self._bus_of(number).driver.offsets).index(channel % 3)

    def check_limits(self) -> None:
        """Skip the limiter from now on if even full white is inside every budget."""
        load, hot = 0, False
        for bus in self._buses:
            white = bytearray(b"\xff" * len(bus.records))
            for at in range(2, len(white), 32):
                white[at : at + 3] = bus.records[at : at + 3]
            load += weigh(white, 0, bus.chips, bus.weights, bus.scales)
            hot = hot or min(bus.scales) < 256
        self._limiting = hot or load > self._supply
        self.limit = 256

    def show(self, colors: bytearray) -> None:
        buses = self._buses
        for bus in buses:
            write_duties(
                24 * bus.first, 0, colors, bus.records, bus.chips, self._levels, bus.driver.offsets
            )
        if self._forced:
            self._force()
        share = 0
        if self._limiting:
            load = 0
            for bus in buses:
                load += weigh(bus.records, 0, bus.chips, bus.weights, bus.scales)
            share = 256 if load <= self._supply else self._supply // (load + 255 >> 8)
            self.limit = 256
        for bus in buses:
            first = 0
            if bus.busy and len(buses) == 1 and bus.chips > _HEAD_START and not bus.busy():
                first = _HEAD_START
                self._send(bus, 0, first, share)
            self._send(bus, first, bus.chips, share)
        self._shown = True
        self._unsent = False

    def refresh(self, elapsed_ms: int) -> None:
        """Send all registers again, a chip at a time: with the next picture, if they are flowing."""
        for bus in self._buses:
            if self._unsent and not self._shown:
                bus.driver.show()
            bus.credit += min(elapsed_ms, _REFRESH_MS) * bus.chips
            while bus.credit >= _REFRESH_MS:
                bus.credit -= _REFRESH_MS
                bus.next_refresh = index = (bus.next_refresh + 1) % bus.chips
                bus.driver.refresh(index)
                if not self._shown:
                    bus.driver.show(index, index + 1)
        self._unsent = self._shown
        self._shown = False

    def reset(self) -> bool:
        """Pulse each RESET pin. False means that there is none."""
        buses = [bus for bus in self._buses if bus.driver._reset is not None]
        for bus in buses:
            bus.driver.reset()
        return bool(buses)

    def close(self) -> None:
        for bus in self._buses:
            bus.driver.framer.close()

    def _bus_of(self, number: int) -> _Bus:
        return [bus for bus in self._buses if bus.first <= number][-1]

    def _send(self, bus: _Bus, first: int, end: int, share: int) -> None:
        if self._limiting:
            self.limit = min(self.limit, dim(bus.records, 32 * first, 32 * end, bus.scales, share))
        bus.driver.show(first, end)

    def _force(self) -> None:
        for bus in self._buses:
            for index in range(bus.chips):
                force_on(
                    bus.records, 32 * index, self.full_on[bus.first + index], self._levels[255]
                )
        self._forced = any(self.full_on)
