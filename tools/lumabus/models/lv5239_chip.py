"""One LV5239: its registers, and the light, current and heat that follow from them."""

from collections.abc import Callable
from dataclasses import dataclass

from .violations import DatasheetViolation

REGISTER_COUNT = 0x1E
_FIRST_FULL_ON = 0x03
_FIRST_DUTY = 0x06
_PWM_PERIODS_MS = (0.5, 1.0, 2.0, 4.0, 8.0)
_CURRENT_PERCENTS = (20, 31, 43, 54, 66, 77, 88, 100)
_DEFINED_BITS = (0b1110_0111, 0b0000_0111, 0b0000_0111)  # of 00h, 01h and 02h
_FIRST_OPEN_DRAIN_CHANNEL = {"low": 24, "mid": 18, "high": 0}
_ON_RESISTANCE_OHMS = 20  # the most; 10 is typical


def check_value(register: int, value: int) -> None:
    """Raise unless the register map defines `value` for `register`."""
    if register >= len(_DEFINED_BITS):
        return
    if value & ~_DEFINED_BITS[register]:
        raise DatasheetViolation(
            f"LV5239: {value:02X}h sets a reserved bit of register {register:02X}h"
        )
    if value >> 5 >= len(_PWM_PERIODS_MS):
        raise DatasheetViolation(f"LV5239: F_PWM code {value >> 5} is undefined; 0-4 are allowed")


def allowed_watts(ambient_c: float) -> float:
    """The package's power budget: a straight line from 1.25 W at 25 °C to 0.48 W at 85 °C."""
    if not -25 <= ambient_c <= 85:
        raise ValueError(f"ambient_c is {ambient_c}; the LV5239 works from -25 to 85")
    return 1.25 - (1.25 - 0.48) * max(ambient_c - 25, 0) / 60


@dataclass(frozen=True)
class Load:
    """What the LEDs of one chip cost, averaged over a PWM period."""

    watts: float  # dissipated in the chip's outputs
    supply_ma: float  # drawn from the LED supply


class LV5239Chip:
    """One chip of an `LV5239Bus`. Channels run R1, G1, B1, R2 ... B8."""

    def __init__(self, address: int, on_power_cycle: Callable[[int], None]) -> None:
        self.address = address
        self.registers = bytearray(REGISTER_COUNT)
        self._on_power_cycle = on_power_cycle

    def power_cycle(self) -> None:
        """Brown out: the registers clear, and the chip misses the rest of the current frame."""
        self.registers[:] = bytes(REGISTER_COUNT)
        self._on_power_cycle(self.address)

    @property
    def pwm_period_ms(self) -> float:
        return _PWM_PERIODS_MS[self.registers[0] >> 5]

    @property
    def current_percents(self) -> tuple[int, ...]:
        """The red, green and blue currents, in percent of the one that RT sets."""
        return tuple(_CURRENT_PERCENTS[value & 7] for value in self.registers[:3])

    def duties(self) -> bytes:
        return bytes(self.registers[_FIRST_DUTY:])

    def levels(self) -> list[float]:
        """The share of time for which each channel conducts. Only a full-on bit gives 1."""
        full_on = self.registers[_FIRST_FULL_ON:_FIRST_DUTY]
        return [
            1.0 if full_on[channel % 3] >> channel // 3 & 1 else duty / 256
            for channel, duty in enumerate(self.duties())
        ]

    def load(
        self, *, rt_kohm: float, v_out: float, outsct: str = "low", open_drain_ma: float = 0
    ) -> Load:
        """The heat and LED current now.

        `v_out` is the voltage on a constant-current output. `open_drain_ma` is the current that
        outside resistors set on the outputs which the level on OUTSCT makes open drain.
        """
        if outsct not in _FIRST_OPEN_DRAIN_CHANNEL:
            raise ValueError(f"outsct is {outsct!r}; it must be low, mid or high")
        if not rt_kohm > 10:
            raise DatasheetViolation(f"LV5239: RT is {rt_kohm} kΩ; it must be above 10")
        if not 0 <= open_drain_ma <= 100:
            raise DatasheetViolation(f"LV5239: an output sinks 0-100 mA, not {open_drain_ma}")
        group_ma = [1.22 * 800 / rt_kohm * percent / 100 for percent in self.current_percents]
        milliwatts = supply_ma = 0.0
        for channel, level in enumerate(self.levels()):
            if channel >= _FIRST_OPEN_DRAIN_CHANNEL[outsct]:
                ma, volts = open_drain_ma, open_drain_ma / 1000 * _ON_RESISTANCE_OHMS
            else:
                ma, volts = group_ma[channel % 3], v_out
            supply_ma += ma * level
            milliwatts += ma * volts * level
        return Load(milliwatts / 1000, supply_ma)
