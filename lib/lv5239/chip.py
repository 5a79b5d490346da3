"""The settings of one LV5239. They go out with the next `show()`, like its duties."""

import time

from . import DUTIES, RECORD_BYTES, REGISTERS, SLAVE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from . import LV5239

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

# Registers 00h-02h each hold a current, and 00h the PWM period too. Their other bits are reserved.
_RED = const(0x00)
_GREEN = const(0x01)
_BLUE = const(0x02)
_FULL_ON = const(0x03)  # three registers, for LEDR, LEDG and LEDB, with a bit for each pixel
_REGISTER_COUNT = const(0x1E)
_CURRENT_SHIFT = const(0)  # inferred: the datasheet does not say plainly where the code is
_PERIOD_SHIFT = const(5)
_CODE_MASK = const(0b111)

_PIXELS = const(8)
_COLORS = const(3)
_ALL_CHANNELS = const(0xFFFFFF)

PERCENTS = (20, 31, 43, 54, 66, 77, 88, 100)
PERIODS_MS = (0.5, 1, 2, 4, 8)

# Property: register, lowest bit, and the value of each code.
SETTINGS = {
    "red_percent": (_RED, _CURRENT_SHIFT, PERCENTS),
    "green_percent": (_GREEN, _CURRENT_SHIFT, PERCENTS),
    "blue_percent": (_BLUE, _CURRENT_SHIFT, PERCENTS),
    "red_ma": (_RED, _CURRENT_SHIFT, PERCENTS),
    "green_ma": (_GREEN, _CURRENT_SHIFT, PERCENTS),
    "blue_ma": (_BLUE, _CURRENT_SHIFT, PERCENTS),
    "pwm_period_ms": (_RED, _PERIOD_SHIFT, PERIODS_MS),
}


def full_ma(rt_kohm: float) -> float:
    """The current of an output at 100%."""
    return 1.22 * 800 / rt_kohm


def pulse(reset: "Any") -> None:
    """Pulse a RESET pin. The datasheet gives no times, so each level gets a millisecond or more."""
    from .pins import setter

    if reset is None:
        raise ValueError("no reset pin was given")
    drive = setter(reset)
    for level in 1, 0:
        drive(level)
        time.sleep(0.002)  # a board may sleep for up to one tick less


def check_write(register: int, data: "Sequence[int]") -> None:
    """Raise ValueError unless the datasheet defines this raw write."""
    if not (0 <= register < _REGISTER_COUNT and 0 < len(data) <= _REGISTER_COUNT):
        raise ValueError("write 1-30 bytes to a register in 0-29")
    for index, value in enumerate(data):
        at = (register + index) % _REGISTER_COUNT
        defined = 0 <= value <= 0xFF
        if defined and at < _FULL_ON:
            period, others = divmod(value, 1 << _PERIOD_SHIFT)
            defined = others < len(PERCENTS) and period < (len(PERIODS_MS) if at == _RED else 1)
        if not defined:
            raise ValueError("register %02Xh has no value %s" % (at, value))


class Chip:
    """From `LV5239.chip()`. Each name in SETTINGS is a property that takes the nearest step."""

    _guarded = False  # whether this runtime calls __setattr__

    def __init__(self, chain: "LV5239", record: int) -> None:
        self._chain = chain
        self._record = record
        self._registers = memoryview(chain.records)[record + REGISTERS : record + RECORD_BYTES]
        if not self._guarded:
            waiting = chain._unchecked
            waiting.append(self)
            if len(waiting) > chain.chips:  # so that it cannot grow while nothing is shown
                waiting.pop(0).check_spelling()

    def __setattr__(self, name: str, value: object) -> None:
        Chip._guarded = True
        # MicroPython tries properties before it comes here, and CPython after.
        if not name.startswith("_") and name not in SETTINGS and name != "full_on":
            raise _no_setting(name)
        object.__setattr__(self, name, value)

    def check_spelling(self) -> None:
        """Raise for a misspelt setting after the event, where there is no __setattr__ to do it.

        That is CircuitPython, up to version 10.0 at least. The chain's next `show()` calls this.
        """
        for name in self.__dict__:
            if not name.startswith("_"):
                delattr(self, name)
                raise _no_setting(name)

    @property
    def registers(self) -> bytes:
        """Registers 00h-1Dh as the driver has them; the chip itself cannot be read."""
        return bytes(self._registers)

    @property
    def full_on(self) -> int:
        """The outputs held at 100% whatever their duty: bit n is channel n of this chip."""
        mask = 0
        for channel in range(_PIXELS * _COLORS):
            pixel, color = divmod(channel, _COLORS)
            mask |= (self._registers[_FULL_ON + color] >> pixel & 1) << channel
        return mask

    @full_on.setter
    def full_on(self, mask: int) -> None:
        if not 0 <= mask <= _ALL_CHANNELS:
            raise ValueError("full_on is outside 0-0xFFFFFF")
        for color in range(_COLORS):
            bits = [(mask >> _COLORS * pixel + color & 1) << pixel for pixel in range(_PIXELS)]
            self._registers[_FULL_ON + color] = sum(bits)
        self._chain.changed()

    def write(self, register: int, data: "Sequence[int]") -> None:
        """Send 1-30 bytes now, in one frame, from `register` on. After 1Dh comes 00h."""
        check_write(register, data)
        chain = self._chain
        slave = chain.records[self._record + SLAVE]
        packet = bytearray([len(data) + 1, slave, register] + list(data))
        try:
            chain.framer.send(packet, len(packet))
        except BaseException:
            chain.refresh()  # there is no telling how much arrived
            raise
        for index, value in enumerate(data):
            at = self._record + REGISTERS + (register + index) % _REGISTER_COUNT
            chain.records[at] = chain._sent[at] = value
            if chain._colors and at >= self._record + DUTIES:
                chain._colors.undimmed[at] = value

    def steps(self, name: str) -> "Sequence[float]":
        """The values that a setting can have."""
        _, _, steps = SETTINGS[name]
        if not name.endswith("_ma"):
            return steps
        if self._chain.rt_kohm is None:
            raise ValueError("%s needs rt_kohm" % name)
        return [round(full_ma(self._chain.rt_kohm) * step / 100, 2) for step in steps]

    def code(self, name: str, value: float) -> int:
        """The code of the step nearest to `value`, which must be in range."""
        steps = self.steps(name)
        # The margin admits the datasheet's rounded currents, such as 6.4 mA for 6.51.
        margin = 0.02 if name.endswith("_ma") else 0
        if not steps[0] * (1 - margin) <= value <= steps[-1] * (1 + margin):
            raise ValueError("%s %s is outside %g-%g" % (name, value, steps[0], steps[-1]))
        return min(range(len(steps)), key=lambda code: abs(steps[code] - value))


def _no_setting(name: str) -> AttributeError:
    names = ", ".join(sorted(SETTINGS))
    return AttributeError("an LV5239 has no setting %s; it has %s and full_on" % (name, names))


def _setting(name: str, register: int, shift: int) -> "Any":
    def read(chip: Chip) -> float:
        return chip.steps(name)[chip._registers[register] >> shift & _CODE_MASK]

    def write(chip: Chip, value: float) -> None:
        others = chip._registers[register] & ~(_CODE_MASK << shift)
        chip._registers[register] = others | chip.code(name, value) << shift
        chip._chain.changed()

    return property(read, write)


for _name, (_register, _shift, _) in SETTINGS.items():
    setattr(Chip, _name, _setting(_name, _register, _shift))
