"""An LP3933, as seen from its SPI port and its NRST and PWM_LED pins."""

from collections.abc import Callable, Mapping

from .lp3933_blink import advance_duty
from .violations import DatasheetViolation, TimingViolation

_MS = 1_000_000
_STARTUP_NS = _BOOST_STARTUP_NS = 10 * _MS
_BOOST_SETTLING_NS = 15 * _MS  # after the soft start
_RESET_PULSE_NS = 10_000

_RGB_CONTROL, _RGB_CONTROL_2, _WLED_CONTROL, _ENABLES, _BOOST = 0x00, 0x07, 0x08, 0x0B, 0x0D
_RGB_PWM, _RGB_START = 0x80, 0x40
_NSTBY, _EN_BOOST = 0x40, 0x20
_REGISTERS = frozenset((*range(0x0C), _BOOST, *range(0x2A, 0x30)))
_BOOST_CODES = (0x00, 0x01, 0x03, 0x07, 0x0F, 0x1F, 0x3F, 0x7F, 0xFF)
_WHITE_CURRENTS = {"wled": 0x09, "cled": 0x0A}
# Each output's ON/OFF register (SLOPE/DUTY is three further on), and its bit in 00h and 07h.
_OUTPUTS = {
    "r1": (0x01, 0x20),
    "g1": (0x02, 0x10),
    "b1": (0x03, 0x08),
    "r2": (0x2A, 0x04),
    "g2": (0x2B, 0x02),
    "b2": (0x2C, 0x01),
}
# The register and the guessed position of each bit whose column the register map has lost.
_UNKNOWN_BITS = {
    "en_flash1": (_ENABLES, 4),
    "en_flash2": (_ENABLES, 3),
    "wled_pwm": (_WLED_CONTROL, 3),
    "cled_pwm": (_WLED_CONTROL, 2),
    "en_wled": (_WLED_CONTROL, 1),
    "en_cled": (_WLED_CONTROL, 0),
}


class LP3933Model:
    """The chip, with NRST and PWM_LED high until told otherwise.

    `clock` gives nanoseconds. `bits` moves any of the six bits whose position is unknown, as in
    `{"en_wled": 5}`. The LEDs hang on the boost converter, as in the typical application, so they
    are dark without it; `boost_fed=False` gives them a supply of their own.
    """

    def __init__(
        self,
        clock: Callable[[], float],
        *,
        bits: Mapping[str, int] | None = None,
        boost_fed: bool = True,
    ) -> None:
        self._clock = clock
        self._boost_fed = boost_fed
        self._place_bits(bits or {})
        self.connected = True
        self.floating = 0xFF  # what SO reads while the chip does not drive it
        self.pwm_led = 1.0  # the share of time for which the PWM_LED pin is high
        self.short_words = 0  # dropped because SS rose after eight bits
        self.registers = bytearray(0x30)
        self._selected = False
        self._reset_since: int | None = None
        self.power_cycle()

    def _place_bits(self, bits: Mapping[str, int]) -> None:
        if unknown := set(bits) - set(_UNKNOWN_BITS):
            raise ValueError(f"no bit is called {min(unknown)!r}; try {', '.join(_UNKNOWN_BITS)}")
        self._masks: dict[str, int] = {}
        self._defined = {_ENABLES: _NSTBY | _EN_BOOST, _WLED_CONTROL: 0}
        for name, (register, guess) in _UNKNOWN_BITS.items():
            position = bits.get(name, guess)
            if position not in range(8) or self._defined[register] >> position & 1:
                raise ValueError(f"bit {position!r} for {name} is taken or outside 0-7")
            self._masks[name] = 1 << position
            self._defined[register] |= 1 << position

    def power_cycle(self) -> None:
        self.registers[:] = bytes(len(self.registers))
        self.registers[_BOOST] = 0x3F
        self._word: list[int] = []
        self._started_at = self._boosted_at = self._cycle_began = self._duties_at = 0
        self._duties = dict.fromkeys(_OUTPUTS, 0.0)

    def nrst(self, level: object) -> None:
        if not level and self._reset_since is None:
            self._reset_since = self._now()
            self.power_cycle()
        elif level and self._reset_since is not None:
            width, self._reset_since = self._now() - self._reset_since, None
            if width < _RESET_PULSE_NS:
                raise TimingViolation(
                    f"LP3933: NRST was low for {width} ns; the minimum is 10 µs", "tNRST"
                )

    def ss(self, level: object) -> None:
        if level:
            self.short_words += len(self._word) == 1
            self._word = []
        self._selected = not level

    def transfer(self, byte: int) -> int:
        """Clock one byte in on SI, and return what was on SO meanwhile."""
        if not self.connected or not self._selected or self._reset_since is not None:
            return self.floating
        if len(self._word) == 2:
            raise DatasheetViolation("LP3933: SS must go high after each 16-bit word")
        self._word.append(byte)
        if len(self._word) == 1:
            return self.floating
        register, writing = divmod(self._word[0], 2)
        if register not in _REGISTERS:
            raise DatasheetViolation(f"LP3933: there is no register {register:02X}h")
        if not writing:
            return self.registers[register]
        self._write(register, byte)
        return self.floating

    @property
    def awake(self) -> bool:
        """Out of standby, though perhaps still starting up: see `mode`."""
        return bool(self.registers[_ENABLES] & _NSTBY)

    @property
    def mode(self) -> str:
        """One of reset, standby, startup, boost_startup and normal."""
        if self._reset_since is not None:
            return "reset"
        if not self.awake:
            return "standby"
        now = self._now()
        if now < self._started_at:
            return "startup"
        if self.registers[_ENABLES] & _EN_BOOST and now < self._boosted_at:
            return "boost_startup"
        return "normal"

    @property
    def boost_v(self) -> float | None:
        """The converter's output, or None while it is off or still rising."""
        if self.mode != "normal" or not self.registers[_ENABLES] & _EN_BOOST:
            return None
        return (410 + 15 * _BOOST_CODES.index(self.registers[_BOOST])) / 100

    @property
    def boost_settled(self) -> bool:
        """Whether the converter has had the 25 ms of its own table, and not only its soft start."""
        return self.boost_v is not None and self._now() >= self._boosted_at + _BOOST_SETTLING_NS

    def light(self) -> dict[str, float]:
        """Each output now, averaged over its PWM period.

        r1, g1, b1, r2, g2 and b2 are shares of the peak current: up to 0.332 in normal mode, 0.996
        in flash mode, and 1 when switched directly. wled and cled are in mA for each LED.
        """
        if self.mode != "normal" or (self._boost_fed and self.boost_v is None):
            return dict.fromkeys((*_OUTPUTS, *_WHITE_CURRENTS), 0.0)
        self._advance_duties()
        light = {name: self._rgb_level(name) for name in _OUTPUTS}
        for name, register in _WHITE_CURRENTS.items():
            gate = self.pwm_led if self._is_set(f"{name}_pwm") else 1
            light[name] = self.registers[register] / 10 * self._is_set(f"en_{name}") * gate
        return light

    def _rgb_level(self, name: str) -> float:
        control, bit = self.registers[_RGB_CONTROL], _OUTPUTS[name][1]
        if not (control & _RGB_START and control & bit):
            return 0.0
        level = self.pwm_led if self.registers[_RGB_CONTROL_2] & bit else 1.0
        if control & _RGB_PWM:
            phases = 1 if self._is_set(f"en_flash{name[1]}") else 3
            level *= self._duties[name] / 15 * 0.996 / phases
        return level

    def _is_set(self, name: str) -> bool:
        return bool(self.registers[_UNKNOWN_BITS[name][0]] & self._masks[name])

    def _now(self) -> int:
        return round(self._clock())

    def _write(self, register: int, value: int) -> None:
        if value & ~self._defined.get(register, 0xFF):
            raise DatasheetViolation(
                f"LP3933: {value:02X}h sets an undefined bit of register {register:02X}h"
            )
        if register == _BOOST and value not in _BOOST_CODES:
            raise DatasheetViolation(
                f"LP3933: boost code {value:02X}h is not one of 00h, 01h, 03h, 07h ... FFh"
            )
        self._advance_duties()
        now = self._now()
        raised = value & ~self.registers[register]
        self.registers[register] = value
        if register == _ENABLES and raised & _NSTBY:
            self._started_at = now + _STARTUP_NS
            self._begin_cycle(self._started_at)
        if register == _ENABLES and raised & (_NSTBY | _EN_BOOST):
            self._boosted_at = max(now, self._started_at) + _BOOST_STARTUP_NS
        if register == _RGB_CONTROL and raised & _RGB_START:
            self._begin_cycle(max(now, self._started_at))

    def _begin_cycle(self, at: int) -> None:
        self._cycle_began = self._duties_at = at
        self._duties = dict.fromkeys(_OUTPUTS, 0.0)

    def _advance_duties(self) -> None:
        now = self._now()
        if now < self._duties_at:
            return
        for name, (register, _) in _OUTPUTS.items():
            self._duties[name] = advance_duty(
                self._duties[name],
                self._duties_at - self._cycle_began,
                now - self._cycle_began,
                on_off=self.registers[register],
                slope_duty=self.registers[register + 3],
                cycle_ns=250 * _MS << (self.registers[_RGB_CONTROL_2] >> 6),
            )
        self._duties_at = now
