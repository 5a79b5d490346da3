"""The stages of a picture: full-on outputs, gamma and brightness, balance, the limiter, dither.

Each stage works in place on the drivers' registers, which are sent only after the last.
"""

from array import array

from controller import const
from controller.kernels.duties import make_levels
from controller.output.bus import Bus
from controller.output.limits import Limiter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from controller.output.dither import Dither
    from controller.output.full_on import FullOn
    from controller.platform import Runtime
    from lv5239.chip import Chip

_CHANNELS = const(24)  # of a chip
_FULL = const(255 << 8)  # the highest duty, in 256ths
_NEUTRAL = (100, 100, 100)


class Output:
    """`fractions` is None without dither. With it, whoever calls `show` first fills it with the
    256ths to add to each channel, and the loop calls `poll` on every pass.
    """

    def __init__(self, runtime: "Runtime", config: "dict[str, Any]") -> None:
        light = config["light"]
        self._buses: list[Bus] = []
        self.chips = 0
        for table in config["lv5239"]:
            first_pixel = 8 * self.chips
            self._buses.append(Bus(runtime, table, self.chips))
            self.chips += self._buses[-1].chips
            self.set_balance(first_pixel, 8 * self.chips, table.get("balance", _NEUTRAL))
        self.limiter = Limiter(self._buses, light)
        self.full_on = array("I", [0] * self.chips)  # a mask of outputs for each chip
        self._held: FullOn | None = None
        self._flowing = self._unsent = False

        self.dither: Dither | None = None
        if light.get("dither") and self.chips:
            from controller.output.dither import start_dither

            self.dither = start_dither(self._buses, self.limiter, runtime.ticks_ms)
        self.fractions = self.dither.fractions if self.dither else None

        self._curve = array("H", bytearray(2 * 256))  # for each value, its duty in 256ths
        self._levels = bytearray(256)  # the same after brightness, in whole duties
        self.brightness = light["brightness"]
        self._thousandths = round(self.brightness * 10)
        self.set_gamma(light["gamma"])

    def set_gamma(self, gamma: float) -> None:
        self.gamma = gamma
        for value in range(256):
            self._curve[value] = value << 8 if gamma == 1 else int((value / 255) ** gamma * _FULL)
        self.dim(self._thousandths)

    def set_brightness(self, percent: float) -> None:
        self.brightness = percent
        self.dim(round(percent * 10))

    def dim(self, thousandths: int) -> None:
        """One step of a fade of the brightness. It allocates nothing, and `brightness` stays."""
        self._thousandths = thousandths
        if self.dither:
            self.dither.dim(self._curve, thousandths)
        else:
            make_levels(self._levels, self._curve, thousandths)

    def set_balance(self, first_pixel: int, end_pixel: int, percents: "Sequence[float]") -> None:
        """Give the red, green and blue of some pixels that share of their duty, 0-100."""
        for bus in self._buses:
            if bus.balance or tuple(percents) != _NEUTRAL:
                from controller.output.balance import set_balance

                set_balance(bus, first_pixel, end_pixel, percents)

    def balance_of(self, pixel: int) -> "tuple[int, ...]":
        bus = self._bus_of(pixel // 8)
        if not bus.balance:
            return _NEUTRAL
        return tuple([bus.balance[bus.output_at(3 * pixel + color)] for color in range(3)])

    def set_full_on(self, masks: "list[int]") -> None:
        """Hold outputs at 100%. Brightness, balance and the limiter still dim them, by PWM."""
        if any(masks) and not self._held:
            from controller.output.full_on import FullOn

            self._held = FullOn(self._buses, self.full_on)
        if self._held:
            self._held.set(masks)

    def chip(self, number: int) -> "Chip":
        """One chip's settings. After changing a current, call `limiter.review()` and `show`."""
        bus = self._bus_of(number)
        return bus.driver.chip(bus.driver.addresses[number - bus.first_chip])

    def sent(self, place: int) -> int:
        """The duty last sent for that index of a picture."""
        bus = self._bus_of(place // _CHANNELS)
        return bus.duty(bus.output_at(place))

    def show(self, colors: bytearray) -> None:
        self.limiter.vetted = False
        if self._held and self._held.active:
            self._prepare(self._held.light(colors))
            if self.dither:
                self.dither.write_lowest()
            self._held.set_bits()
        else:
            self._prepare(colors)
        self.limiter.vetted = True
        self._send()

    def poll(self, elapsed_ms: int) -> bool:
        """Send the dither's next step, if it is due. True means that the loop must not sleep."""
        dither = self.dither
        if not (dither and dither.running and self.limiter.vetted):
            return False
        if dither.pace.due(elapsed_ms):
            self._send()
        return True

    def refresh(self, elapsed_ms: int) -> None:
        """Send all registers again, a chip at a time: with the next picture, if they flow."""
        if not self.limiter.vetted:
            return
        if self._unsent and not self._flowing:  # they were to go with a picture that never came
            self._send()
            self._flowing = False
        for bus in self._buses:
            bus.refresh(elapsed_ms, not self._flowing)
        self._unsent = self._flowing
        self._flowing = False

    def reset(self) -> bool:
        """Pulse each RESET pin. False means that there is none."""
        buses = [bus for bus in self._buses if bus.driver.reset_pin is not None]
        for bus in buses:
            bus.driver.reset()
        return bool(buses)

    def close(self) -> None:
        for bus in self._buses:
            bus.driver.framer.close()

    def _prepare(self, colors: bytearray) -> None:
        if self.dither:
            self.dither.prepare(colors)
            return
        for bus in self._buses:
            bus.write(colors, self._levels)
        if self.limiter.needed:
            self.limiter.scaler().limit_duties()

    def _send(self) -> None:
        if self.dither:
            self.dither.write_step()
        for bus in self._buses:
            bus.driver.show()
        self._flowing = True

    def _bus_of(self, number: int) -> Bus:
        return [bus for bus in self._buses if bus.first_chip <= number][-1]
