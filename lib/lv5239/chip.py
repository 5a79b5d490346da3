"""The settings of one LV5239. They go out with the next `show()`, like its duties."""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from . import LV5239

# Inferred: the datasheet's table has lost its columns. The code is in bits 2:0 of 00h-02h.
PERCENTS = (20, 31, 43, 54, 66, 77, 88, 100)
PERIODS_MS = (0.5, 1, 2, 4, 8)

# Property: register, lowest bit, and the value of each code.
SETTINGS = {
    "red_percent": (0, 0, PERCENTS),
    "green_percent": (1, 0, PERCENTS),
    "blue_percent": (2, 0, PERCENTS),
    "red_ma": (0, 0, PERCENTS),
    "green_ma": (1, 0, PERCENTS),
    "blue_ma": (2, 0, PERCENTS),
    "pwm_period_ms": (0, 5, PERIODS_MS),
}


def full_ma(rt_kohm: float) -> float:
    """The current of an output at 100%."""
    return 1.22 * 800 / rt_kohm


def pulse(reset: "Any") -> None:
    """Pulse a RESET pin. The datasheet gives no width, so it gets a millisecond."""
    if reset is None:
        raise ValueError("no reset pin was given")
    for level in (True, False):
        if hasattr(reset, "switch_to_output"):
            reset.switch_to_output(level)
        else:
            reset.init(reset.OUT, value=level)
        time.sleep(0.001)


class Chip:
    """From `LV5239.chip()`. Each name in SETTINGS is a property that takes the nearest step."""

    def __init__(self, chain: "LV5239", record: int) -> None:
        self._chain = chain
        self._record = record
        self._registers = memoryview(chain.records)[record + 2 : record + 32]

    @property
    def registers(self) -> bytes:
        """Registers 00h-1Dh as the driver has them; the chip itself cannot be read."""
        return bytes(self._registers)

    @property
    def full_on(self) -> int:
        """The outputs held at 100% whatever their duty: bit n is channel n of this chip."""
        return sum((self._registers[3 + n % 3] >> n // 3 & 1) << n for n in range(24))

    @full_on.setter
    def full_on(self, mask: int) -> None:
        if not 0 <= mask <= 0xFFFFFF:
            raise ValueError("full_on is outside 0-0xFFFFFF")
        for group in range(3):
            self._registers[3 + group] = sum((mask >> 3 * n + group & 1) << n for n in range(8))
        self._chain.changed()

    def write(self, register: int, data: "Sequence[int]") -> None:
        """Send 1-30 bytes now, in one frame, from `register` on. After 1Dh comes 00h."""
        if not (0 <= register < 30 and 0 < len(data) <= 30):
            raise ValueError("write 1-30 bytes to a register in 0-29")
        for index, value in enumerate(data):
            at = (register + index) % 30
            most = (0x87, 7, 7)[at] if at < 3 else 255
            if not 0 <= value <= most or (at == 0 and value & 0x18):
                raise ValueError("register %02Xh has no value %s" % (at, value))
        slave = self._chain.records[self._record]
        packet = bytearray([len(data) + 1, slave, register] + list(data))
        self._chain.framer.send(packet, len(packet))
        for index, value in enumerate(data):
            at = self._record + 2 + (register + index) % 30
            self._chain.records[at] = self._chain.buffers[1][at] = value

    def steps(self, name: str) -> "Sequence[float]":
        """The values that a setting can have."""
        steps = SETTINGS[name][2]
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


def _setting(name: str, register: int, shift: int) -> "Any":
    def read(chip: Chip) -> float:
        return chip.steps(name)[chip._registers[register] >> shift & 7]

    def write(chip: Chip, value: float) -> None:
        others = chip._registers[register] & ~(7 << shift)
        chip._registers[register] = others | chip.code(name, value) << shift
        chip._chain.changed()

    return property(read, write)


for _name, (_register, _shift, _) in SETTINGS.items():
    setattr(Chip, _name, _setting(_name, _register, _shift))
