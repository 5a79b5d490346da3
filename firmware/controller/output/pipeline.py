"""From a picture to the LV5239 buses: gamma, brightness, the limiter and the background refresh."""

from array import array

from controller import const
from controller.kernels.duties import apply_balance, force_on, make_levels, set_scales
from controller.output.limits import Limiter, parts
from controller.platform import THUMB
from controller.platform.memory import copy
from lv5239 import LV5239

if THUMB:
    from controller.kernels.bulk_thumb import add_loads, write_duties
else:
    from controller.kernels.bulk import add_loads, write_duties

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.platform import Runtime
    from lv5239.chip import Chip

_REFRESH_MS = const(700)  # leaves room, within the promised second, for a slow pass of the loop
_CATCH_UP_MS = const(200)  # so that a framer too slow to keep that pace cannot take the whole loop


class Bus:
    def __init__(self, runtime: "Runtime", bus: "dict[str, Any]", first: int) -> None:
        reset = None if bus["reset"] is None else runtime.output(bus["reset"], 0)
        addresses = bus["addresses"]
        self.driver = driver = LV5239(
            runtime.framer(bus), addresses, order=bus["order"], reset=reset, rt_kohm=bus["rt_kohm"]
        )
        self.records = records = driver.records
        self.first = first  # its first chip's number on the board
        self.chips = len(addresses)
        self.parts = parts(bus)
        self.plan = array("H", [0, 0, 24 * first] + list(driver.offsets) + [256] * self.chips)
        self.credit = self.next_refresh = 0
        chip = driver.chip(addresses[0])
        for name in ("red_percent", "green_percent", "blue_percent", "pwm_period_ms"):
            setattr(chip, name, bus[name])
        for record in range(32, len(records), 32):
            copy(records, records, record + 2, 2, 3)

    def step(self, index: int, first: int, end: int) -> "tuple[Any, ...]":
        """What `Output.show` needs for some chips of the `index`th bus."""
        return index, self.records, self.plan, self.driver.show, first, end


class Output:
    def __init__(self, runtime: "Runtime", config: "dict[str, Any]") -> None:
        self._buses = buses = []  # type: ignore[var-annotated]
        self.chips = 0
        for bus in config["lv5239"]:
            buses.append(Bus(runtime, bus, self.chips))
            self.chips += buses[-1].chips
        self.full_on = array("I", [0] * self.chips)  # a mask of channels for each chip
        self._forced = False
        self._picture = bytearray()  # with the full-on channels in it; made when first needed
        self._curve = array("H", bytearray(512))
        self._levels = bytearray(256)
        self._shown = self._unsent = False
        self.fractions: bytearray | None = None
        self._balance = bytearray()  # a percentage for each channel; made when first needed
        self.brightness = config["light"]["brightness"]
        self.set_gamma(config["light"]["gamma"])
        self.limiter = limiter = Limiter(buses, config["light"])
        steps = early = [bus.step(index, 0, bus.chips) for index, bus in enumerate(buses)]
        if len(buses) == 1 and self.chips > 16 and config["lv5239"][0]["framer"] == "pio":
            early = [buses[0].step(0, *ends) for ends in ((0, 5), (5, 14), (14, self.chips))]
        self._route = self._levels, limiter.loads, limiter.supply, steps, early

    def set_gamma(self, gamma: float) -> None:
        self.gamma = gamma
        for value in range(256):
            self._curve[value] = value << 8 if gamma == 1 else int((value / 255) ** gamma * 65280)
        self.set_brightness(self.brightness)

    def set_brightness(self, percent: float) -> None:
        self.brightness = percent
        self.dim(round(percent * 10))

    def dim(self, thousandths: int) -> None:
        """One step of a fade of the brightness. It allocates nothing, and `brightness` stays."""
        make_levels(self._levels, self._curve, thousandths)

    def set_balance(self, first: int, end: int, percents: "tuple[int, int, int]") -> None:
        """Scale the duties of red, green and blue, for pixels `first` to `end` - 1."""
        self._balance = self._balance or bytearray([100] * 24 * self.chips)
        self._balance[3 * first : 3 * end] = bytes(percents) * (end - first)

    def balance_of(self, pixel: int) -> "tuple[int, ...]":
        return tuple(self._balance[3 * pixel : 3 * pixel + 3]) or (100, 100, 100)

    def sent(self, place: int) -> int:
        """The duty last sent for that index of a picture."""
        bus = self._bus_of(place // 24)
        pixel, color = divmod(place % 24, 3)
        return bus.records[
            32 * (place // 24 - bus.first) + 8 + 3 * pixel + bus.driver.offsets[color]
        ]

    def set_full_on(self, masks: "list[int]") -> None:
        """Hold channels at 100%. Brightness and the limiter still dim them, by their duty."""
        if self._picture or any(masks):
            self._picture = self._picture or bytearray(24 * self.chips)
            for number in range(self.chips):
                self.full_on[number] = masks[number] if number < len(masks) else 0
            self._forced = True  # for one picture at least, which clears the old bits

    def chip(self, number: int) -> "Chip":
        """One chip's settings. Call `limiter.review()` after changing a current."""
        bus = self._bus_of(number)
        return bus.driver.chip(bus.driver.addresses[number - bus.first])

    def place(self, number: int, channel: int) -> int:
        """Where in a picture the colour is that a chip's channel shows."""
        color = list(self._bus_of(number).driver.offsets).index(channel % 3)
        return 24 * number + channel // 3 * 3 + color

    def show(self, colors: bytearray, soon: bool = False) -> None:
        """With `soon`, PIO starts on a few chips while the rest are prepared. It costs CPU."""
        levels, loads, supply, steps, early = self._route
        forced = self._forced
        if forced:
            copy(self._picture, colors, 0, 0, 24 * self.chips)
            colors = self._picture
            for _, records, plan, _, first, end in steps:
                plan[0], plan[1] = first, end
                force_on(colors, records, self.full_on, plan, 0)
            self._forced = any(self.full_on)
        load = 0
        if loads:
            for index, _, plan, _, first, end in steps:
                capped = add_loads(colors, levels, loads[index])
                if not capped:  # the slower way, for a bus that has no cap
                    plan[0], plan[1] = first, end
                    capped = set_scales(loads[index], plan, 256)
                load += capped
        share = 256 if load <= supply else supply // (load + 255 >> 8)
        for index, records, plan, show, first, end in early if soon else steps:
            plan[0], plan[1] = first, end
            if loads:
                set_scales(loads[index], plan, share)
            write_duties(colors, levels, records, plan)
            if self._balance:
                apply_balance(records, self._balance, plan)
            if forced:
                force_on(colors, records, self.full_on, plan, 1)
            show(first, end)
        self._shown = True

    def refresh(self, elapsed_ms: int) -> None:
        """Send all registers again, a chip at a time: with the next picture, if they flow."""
        for bus in self._buses:
            if self._unsent and not self._shown:
                bus.driver.show()
            bus.credit += min(elapsed_ms, _CATCH_UP_MS) * bus.chips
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
        buses = [bus for bus in self._buses if bus.driver.reset_pin is not None]
        for bus in buses:
            bus.driver.reset()
        return bool(buses)

    def close(self) -> None:
        for bus in self._buses:
            bus.driver.framer.close()

    def _bus_of(self, number: int) -> Bus:
        return [bus for bus in self._buses if bus.first <= number][-1]  # type: ignore[no-any-return]
