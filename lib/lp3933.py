"""LP3933: two RGB LEDs, six white LEDs and their boost converter, over SPI.

chip = LP3933(spi, ss)
chip.wled_ma = 12.5  # setting a level wakes the chip
chip.breathe(1, 0x0040FF, period_ms=2000)
"""

from regfield import Field, Settings, const, drive, names, sleep_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A name that starts with `_` stands for six (r1_enable ... b2_enable), and gives the place of r1.
# Levels come first, so that a board file can turn off what a level turns on. The datasheet's
# register map has lost the positions of the last six bits: they are guesses that `bits` corrects.
_TABLE = """
_duty_percent 04 3:0 0-100 %
_slope_ms 04 7:4 31|62|124|186|248|310|372|434|496|558|620|682|744|806|868|930 ms
_on_16ths 01 7:4 0-15 sixteenths
_off_16ths 01 3:0 0-15 sixteenths
_enable 00 5
_pwm 07 5
wled_ma 09 7:0 0-25.5 mA
cled_ma 0A 7:0 0-25.5 mA
period_ms 07 7:6 250|500|1000|2000 ms
boost_v 0D 7:0 4.1-5.3/8 V
rgb_pwm 00 7
rgb_start 00 6
awake 0B 6
en_boost 0B 5
en_flash1 0B 4
en_flash2 0B 3
wled_pwm 08 3
cled_pwm 08 2
en_wled 08 1
en_cled 08 0
"""
# The times that blink() takes, checked as if they were fields.
_TIMES = "\non_ms 0 0 %g-%g/14 ms\nslope_ms 0 0 0-1000/1000 ms\n"
_OUTPUTS = ("r1", "g1", "b1", "r2", "g2", "b2")
_ON_OFF = b"\x01\x02\x03\x2a\x2b\x2c"  # of each output; SLOPE and DUTY are three further on
_RGB_CONTROL = const(0x00)
_RGB_RUNNING = const(0xC0)  # rgb_pwm and rgb_start
_R1_SWITCH = const(0x20)
_R1_SLOPE_DUTY = const(0x04)
_ENABLES = const(0x0B)
_NSTBY = const(0x40)
_EN_BOOST = const(0x20)
_BOOST = const(0x0D)
_BOOST_AT_RESET = const(0x3F)
_STARTUP_MS = const(11)  # 10 ms, on an oscillator that may be 9% slow
_BOOST_STARTUP_MS = const(25)
_SLOPE_STEP_MS = const(62)


class LP3933(Settings):
    """One chip, reset and in standby. docs/lp3933.md lists its settings.

    `spi` is in mode 0 at 13 MHz or less; a `busio.SPI` is set up for you. `bits` moves the six bits
    whose positions are guesses, as in `{"en_wled": 5}`. `sleep_ms` does the waiting.
    """

    # In the order of writing: the levels, and then the switches that let them out.
    REGISTERS = b"\x0d\x01\x02\x03\x04\x05\x06\x2a\x2b\x2c\x2d\x2e\x2f\x09\x0a\x07\x08\x00\x0b"

    def __init__(
        self,
        spi: "Any",
        ss: "Any",
        nrst: "Any" = None,
        bits: "dict | None" = None,
        *,
        sleep_ms: "Any" = sleep_ms,
    ) -> None:
        self._bits = bits = bits or {}
        placed = names(_TABLE)[-8:]  # the two known bits of 0Bh, then the guesses
        for name in bits:
            if name not in placed[2:]:
                raise ValueError("%r is not one of %s" % (name, ", ".join(placed[2:])))
            _whole(name, bits[name], 7)
        taken: dict = {}
        for field in map(self.field, placed):
            name = taken.setdefault((field.address, field.shift), field.name)
            if name != field.name:
                raise ValueError("%s and %s share a bit" % (name, field.name))
        self._sent = bytearray(0x30)
        self._word = bytearray(2)
        self._sleep_ms = sleep_ms
        self._nrst = nrst
        if hasattr(spi, "try_lock"):
            from adafruit_bus_device.spi_device import SPIDevice

            spi, ss = SPIDevice(spi, ss, baudrate=1_000_000), None
        drive(ss, 1)
        self._spi = spi
        self._ss = ss
        self.reset()

    def reset(self) -> None:
        """Pulse NRST, if there is one, and return every setting to its default."""
        if self._nrst:
            drive(self._nrst, 0)
            self._sleep_ms(1)
            drive(self._nrst, 1)
        self.wanted = bytearray(0x30)
        self.wanted[_BOOST] = _BOOST_AT_RESET
        self.restore()

    def wake(self) -> None:
        """Leave standby, and wait for the start-up."""
        self.set("awake", True)

    def standby(self) -> None:
        """Go dark and draw microamps. The settings stay."""
        self.set("awake", False)

    def color(self, group: int, color: "int | tuple") -> None:
        """Light RGB group 1 or 2 steadily, in 0xRRGGBB or (r, g, b)."""
        self._pattern(group, color, 0, 0)
        self.sync()

    def blink(
        self,
        group: int,
        color: "int | tuple",
        period_ms: float = 1000,
        on_ms: "float | None" = None,
        slope_ms: float = 0,
    ) -> None:
        """Let the chip blink a group: on for half the period unless told. Both share one period.

        A slope is shortened to fit the time on and the time off.
        """
        field = self.field("period_ms")
        period_ms = field.decode(field.encode(period_ms))
        step = period_ms / 16
        times = _TIMES % (step, period_ms - step)
        off_point = 8 if on_ms is None else 1 + Field(times, "on_ms").encode(on_ms)
        slope_ms = Field(times, "slope_ms").encode(slope_ms)
        self._pattern(group, color, off_point, min(slope_ms, step * (8 - abs(8 - off_point))))
        self.set("period_ms", period_ms)

    def breathe(self, group: int, color: "int | tuple", period_ms: float = 2000) -> None:
        """Let the chip fade a group up and down, as slowly as the period and its slopes allow."""
        self.blink(group, color, period_ms, None, 1000)

    def _pattern(self, group: int, color: "Any", off_point: int, slope_ms: float) -> None:
        if type(group) is not int or group not in (1, 2):
            raise ValueError("group must be 1 or 2")
        if not isinstance(color, (tuple, list)) or len(color) != 3:
            color = _whole("color", color, 0xFFFFFF).to_bytes(3, "big")
        duties = [(_whole("color", level, 255) + 8) // 17 for level in color]
        for output, duty in enumerate(duties, 3 * group - 3):
            # A slope's time shrinks with the duty, so a dimmer output needs a slower code.
            slope = min(15, int(slope_ms * 15 / _SLOPE_STEP_MS / (duty or 15)))
            self.wanted[_ON_OFF[output]] = off_point
            self.wanted[_ON_OFF[output] + 3] = slope << 4 | duty
            self.wanted[_RGB_CONTROL] &= ~(_R1_SWITCH >> output)
            if duty:
                self._light(_OUTPUTS[output])

    def _light(self, output: str) -> None:
        """Turn on all that stands between an output's level and its LEDs."""
        if output in _OUTPUTS:
            self.wanted[_RGB_CONTROL] |= _RGB_RUNNING | _R1_SWITCH >> _OUTPUTS.index(output)
        else:
            self.store(self.field("en_" + output), True)
        self.wanted[_ENABLES] |= _NSTBY | _EN_BOOST

    @staticmethod
    def names() -> list:
        found = names(_TABLE)
        return [output + name for output in _OUTPUTS for name in found[:6]] + found[6:]

    def field(self, name: str) -> Field:
        if name[:2] not in _OUTPUTS:
            field = Field(_TABLE if name[:1] != "_" else "", name)
            field.shift = self._bits.get(name, field.shift)
            return field
        output = _OUTPUTS.index(name[:2])
        field = Field(_TABLE if name[2:3] == "_" else "", name[2:])
        field.name = name
        if field.mask == 1:
            field.shift -= output
        else:
            field.address += _ON_OFF[output] - 1
        return field

    def load(self, field: Field) -> "Any":
        code = self.wanted[field.address] >> field.shift & field.mask
        return field.decode(bin(code).count("1") if field.address == _BOOST else code)

    def store(self, field: Field, value: "Any") -> None:
        code = field.encode(value)
        if field.address == _BOOST:
            code = (1 << code) - 1  # a thermometer code
        self.wanted[field.address] &= ~(field.mask << field.shift)
        self.wanted[field.address] |= code << field.shift
        if code and field.unit in ("%", "mA"):
            self._light(field.name.split("_")[0])

    def sync(self) -> None:
        """Write the registers that have changed, and wait out any start-up that this begins."""
        wanted, sent = self.wanted, self._sent
        rising = wanted[_ENABLES] & ~sent[_ENABLES]
        for address in self.REGISTERS:
            if wanted[address] != sent[address]:
                self._transfer(address << 1 | 1, wanted[address])
                sent[address] = wanted[address]
        if rising & (_NSTBY | _EN_BOOST) and wanted[_ENABLES] & _NSTBY:
            boosting = _BOOST_STARTUP_MS if wanted[_ENABLES] & _EN_BOOST else 0
            self._sleep_ms(boosting + (_STARTUP_MS if rising & _NSTBY else 0))

    def restore(self) -> None:
        """Write every register again, as a chip that has lost power needs."""
        for address in self.REGISTERS:
            self._sent[address] = self.wanted[address] ^ 0xFF
        self.sync()

    @property
    def present(self) -> bool:
        """Whether a register follows what is written to it: there is no ID to ask for."""
        answers = True
        for flip in (0x10, 0):  # one step of slope, for a moment, cannot be seen
            value = self._sent[_R1_SLOPE_DUTY] ^ flip
            self._transfer(_R1_SLOPE_DUTY << 1 | 1, value)
            answers = self._transfer(_R1_SLOPE_DUTY << 1, 0) == value and answers
        return answers

    @property
    def intact(self) -> bool:
        """False once a reset has cleared the settings. Any one register can tell."""
        for address in self.REGISTERS:
            if self._sent[address] != (_BOOST_AT_RESET if address == _BOOST else 0):
                return self._transfer(address << 1, 0) == self._sent[address]
        return True

    def read(self, address: int) -> int:
        """Read a register from the chip."""
        return self._transfer(self._checked(address) << 1, 0)

    def write(self, address: int, value: int) -> None:
        """Write a register. It is kept, like any setting."""
        if _whole("value", value, 255) & value + 1 and address == _BOOST:
            raise ValueError("0Dh must be 00, 01, 03 ... FF")
        if address in (0x08, _ENABLES):
            fields = map(self.field, names(_TABLE)[-8:])
            known = sum(1 << field.shift for field in fields if field.address == address)
            if value & ~known:
                raise ValueError("%02Xh has only the bits %02X" % (address, known))
        self.wanted[self._checked(address)] = value
        self._sent[address] = value ^ 0xFF  # so that it goes out, changed or not
        self.sync()

    def _checked(self, address: int) -> int:
        if type(address) is not int or address not in list(self.REGISTERS):
            raise ValueError("register must be 00-0B, 0D or 2A-2F")
        return address

    def _transfer(self, command: int, value: int) -> int:
        word = self._word
        word[0] = command
        word[1] = value
        if self._ss:
            self._ss(0)
            try:
                self._spi.write_readinto(word, word)
            finally:
                self._ss(1)
        else:
            with self._spi as spi:
                spi.write_readinto(word, word)
        return word[1]


def _whole(name: str, value: "Any", high: int) -> int:
    if type(value) is not int or not 0 <= value <= high:
        raise ValueError("%s must be a whole number, 0-%d" % (name, high))
    return value
