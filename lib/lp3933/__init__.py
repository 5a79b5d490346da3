"""LP3933: two RGB LEDs, six white LEDs and their boost converter, over SPI.

    chip = LP3933(spi, ss)
    chip.wled_ma = 12.5  # setting a level wakes the chip
    chip.breathe(1, 0x0040FF, period_ms=2000)

The first colour or blink imports lp3933.patterns.
"""

from regfield import Choice, Flag, Settings, Span, const, drive, sleeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WRITE = const(1)  # the bit that follows the address in an SPI word
_ADDRESSES = const(0x30)
_RGB_CONTROL = const(0x00)
_RGB_PWM = const(0x80)
_RGB_START = const(0x40)
_RGB_CONTROL_2 = const(0x07)
_WHITE_CONTROL = const(0x08)
_ENABLES = const(0x0B)
_NSTBY = const(0x40)
_EN_BOOST = const(0x20)
_BOOST = const(0x0D)
_BOOST_AT_RESET = const(0x3F)
_R1_SLOPE_DUTY = const(0x04)
_ONE_SLOPE_STEP = const(0x10)
_STARTUP_MS = const(11)  # 10 ms, on an oscillator that may be 9% slow
_BOOST_STARTUP_MS = const(25)
_SLOPES_MS = (31, 62, 124, 186, 248, 310, 372, 434, 496, 558, 620, 682, 744, 806, 868, 930)

# Each RGB output's ON/OFF register, its SLOPE/DUTY register, and its bit in both RGB controls.
OUTPUTS = {
    "r1": (0x01, 0x04, 5),
    "g1": (0x02, 0x05, 4),
    "b1": (0x03, 0x06, 3),
    "r2": (0x2A, 0x2D, 2),
    "g2": (0x2B, 0x2E, 1),
    "b2": (0x2C, 0x2F, 0),
}


# A board file is applied in the order of these rows, so a flag can undo what a level turns on.
def _output_fields(output: str) -> tuple:
    on_off, slope_duty, bit = OUTPUTS[output]
    return (
        Span(output + "_duty_percent", slope_duty, (3, 0), (0, 100), "%"),
        Choice(output + "_slope_ms", slope_duty, (7, 4), _SLOPES_MS, "ms"),
        Span(output + "_on_16ths", on_off, (7, 4), (0, 15), "sixteenths"),
        Span(output + "_off_16ths", on_off, (3, 0), (0, 15), "sixteenths"),
        Flag(output + "_enable", _RGB_CONTROL, bit),
        Flag(output + "_pwm", _RGB_CONTROL_2, bit),
    )


_FIELDS = (
    Span("wled_ma", 0x09, (7, 0), (0, 25.5), "mA"),
    Span("cled_ma", 0x0A, (7, 0), (0, 25.5), "mA"),
    Choice("period_ms", _RGB_CONTROL_2, (7, 6), (250, 500, 1000, 2000), "ms"),
    Span("boost_v", _BOOST, (7, 0), (4.1, 5.3), "V", steps=8),  # a bit is set for each step
    Flag("rgb_pwm", _RGB_CONTROL, 7),
    Flag("rgb_start", _RGB_CONTROL, 6),
    Flag("awake", _ENABLES, 6),
    Flag("en_boost", _ENABLES, 5),
)
# These positions are unverified. The constructor's `bits` corrects them.
_GUESSES = (
    Flag("en_flash1", _ENABLES, 4),
    Flag("en_flash2", _ENABLES, 3),
    Flag("wled_pwm", _WHITE_CONTROL, 3),
    Flag("cled_pwm", _WHITE_CONTROL, 2),
    Flag("en_wled", _WHITE_CONTROL, 1),
    Flag("en_cled", _WHITE_CONTROL, 0),
)


class LP3933(Settings):
    """One chip, reset and in standby. docs/lp3933.md lists its settings.

    `spi` is in mode 0 at 13 MHz or less; a `busio.SPI` is set up for you. `bits` moves the six bits
    whose positions are guesses, as in `{"en_wled": 5}`. `sleep_ms` does the waiting.
    """

    # In the order of writing: the levels, and then the switches that let them out.
    REGISTERS = (
        (_BOOST,)
        + (0x01, 0x02, 0x03, 0x04, 0x05, 0x06)  # RGB group 1
        + (0x2A, 0x2B, 0x2C, 0x2D, 0x2E, 0x2F)  # RGB group 2
        + (0x09, 0x0A)  # the white currents
        + (_RGB_CONTROL_2, _WHITE_CONTROL, _RGB_CONTROL, _ENABLES)
    )

    def __init__(
        self,
        spi: "Any",
        ss: "Any",
        nrst: "Any" = None,
        bits: "dict | None" = None,
        *,
        sleep_ms: "Any" = None,
    ) -> None:
        self._flags = _GUESSES
        if bits:
            from lp3933.bits import moved

            self._flags = moved(_GUESSES, bits, _FIELDS)
        self._sent = bytearray(_ADDRESSES)
        self._byte = bytearray(1)
        self._sleep_ms = sleep_ms or sleeper(spi)
        self._nrst = nrst
        self._spi, self._ss = spi, ss
        if hasattr(spi, "try_lock"):
            from adafruit_bus_device.spi_device import SPIDevice

            self._spi, self._ss = SPIDevice(spi, ss, baudrate=1_000_000), None
        drive(ss, 1)  # some of Blinka's back ends leave a new output low
        self.reset()

    def reset(self) -> None:
        """Pulse NRST, if there is one, and return every setting to its default."""
        self.pulse_nrst()
        self.wanted = bytearray(_ADDRESSES)
        self.wanted[_BOOST] = _BOOST_AT_RESET
        self.restore()

    def pulse_nrst(self) -> None:
        """Reset the chip by its pin alone. The settings wait for `restore`."""
        if self._nrst:
            drive(self._nrst, 0)
            self._sleep_ms(1)
            drive(self._nrst, 1)

    def wake(self) -> None:
        """Leave standby, and wait for the start-up."""
        self.set("awake", True)

    def standby(self) -> None:
        """Go dark and draw microamps. The settings stay."""
        self.set("awake", False)

    def color(self, group: int, color: "int | tuple") -> None:
        """Light RGB group 1 or 2 steadily, in 0xRRGGBB or (r, g, b)."""
        _patterns().color(self, group, color)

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
        _patterns().blink(self, group, color, period_ms, on_ms, slope_ms)

    def breathe(self, group: int, color: "int | tuple", period_ms: float = 2000) -> None:
        """Let the chip fade a group up and down, as slowly as the period and its slopes allow."""
        self.blink(group, color, period_ms, None, 1000)

    def let_out(self, output: str) -> None:
        """Turn on all that stands between an output's level and its LEDs."""
        if output in OUTPUTS:
            _, _, bit = OUTPUTS[output]
            self.wanted[_RGB_CONTROL] |= _RGB_PWM | _RGB_START | 1 << bit
        else:
            self.store(self.field("en_" + output), True)
        self.wanted[_ENABLES] |= _NSTBY | _EN_BOOST

    @staticmethod
    def fields() -> "Any":
        for output in ("r1", "g1", "b1", "r2", "g2", "b2"):
            yield from _output_fields(output)
        yield from _FIELDS + _GUESSES

    def field(self, name: str) -> Choice:
        output = name.split("_")[0]
        for field in _output_fields(output) if output in OUTPUTS else _FIELDS + self._flags:
            if field.name == name:
                return field
        raise AttributeError(name)

    def load(self, field: Choice) -> "Any":
        code = field.extract(self.wanted[field.address])
        return field.decode(bin(code).count("1") if field.address == _BOOST else code)

    def store(self, field: Choice, value: "Any") -> None:
        code = field.encode(value)
        field.insert(self.wanted, (1 << code) - 1 if field.address == _BOOST else code)
        if code and field.unit in ("%", "mA"):
            self.let_out(field.name.split("_")[0])

    def put(self, field: Choice, value: "Any") -> None:
        self.store(field, value)
        self.sync()

    def sync(self) -> None:
        """Write the registers that have changed, and wait out any start-up that this begins."""
        wanted, sent = self.wanted, self._sent
        enables = wanted[_ENABLES]
        rising = enables & ~sent[_ENABLES]
        dark_first = () if enables & _NSTBY else (_ENABLES,)  # so that nothing shows on the way
        for address in dark_first + self.REGISTERS:
            if wanted[address] != sent[address]:
                self._transfer(address << 1 | _WRITE, wanted[address])
                sent[address] = wanted[address]
        if rising & (_NSTBY | _EN_BOOST) and enables & _NSTBY:
            boosting = _BOOST_STARTUP_MS if enables & _EN_BOOST else 0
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
        for flip in (_ONE_SLOPE_STEP, 0):  # for a moment, that cannot be seen
            value = self._sent[_R1_SLOPE_DUTY] ^ flip
            self._transfer(_R1_SLOPE_DUTY << 1 | _WRITE, value)
            answers = self._transfer(_R1_SLOPE_DUTY << 1) == value and answers
        return answers

    @property
    def intact(self) -> bool:
        """False once a reset has cleared a setting. Any may have been written since: read all."""
        sent = self._sent
        for address in self.REGISTERS:
            at_reset = _BOOST_AT_RESET if address == _BOOST else 0
            if sent[address] != at_reset and self._transfer(address << 1) != sent[address]:
                return False
        return True

    def read(self, address: int) -> int:
        """Read a register from the chip."""
        return self._transfer(self._checked(address) << 1)

    def write(self, address: int, value: int) -> None:
        """Write a register. It is kept, like any setting."""
        known = self.known_bits(self._checked(address))
        if whole("value", value, 255) & ~known:
            raise ValueError("%02Xh has only the bits %02X" % (address, known))
        if address == _BOOST and value & value + 1:
            raise ValueError("0Dh must be 00, 01, 03 ... FF")
        self.wanted[address] = value
        self._sent[address] = value ^ 0xFF  # so that it goes out, changed or not
        self.sync()

    def known_bits(self, address: int) -> int:
        """The bits of a register that have a meaning."""
        if address not in (_WHITE_CONTROL, _ENABLES):
            return 0xFF
        return sum(field.mask for field in _FIELDS + self._flags if field.address == address)

    def _checked(self, address: int) -> int:
        if type(address) is not int or address not in self.REGISTERS:
            raise ValueError("register must be 00-0B, 0D or 2A-2F")
        return address

    def _transfer(self, command: int, value: int = 0) -> int:
        if not self._ss:
            with self._spi as spi:
                return self._exchange(spi, command, value)
        self._ss(0)
        try:
            return self._exchange(self._spi, command, value)
        finally:
            self._ss(1)

    def _exchange(self, spi: "Any", command: int, value: int) -> int:
        # Whole buffers, one way at a time: Blinka's MicroPython back ends can do nothing else.
        byte = self._byte
        byte[0] = command
        spi.write(byte)
        if command & _WRITE:
            byte[0] = value
            spi.write(byte)
        else:
            spi.readinto(byte)
        return byte[0]


def _patterns() -> "Any":
    from lp3933 import patterns

    return patterns


def whole(name: str, value: "Any", high: int) -> int:
    if type(value) is not int or not 0 <= value <= high:
        raise ValueError("%s must be a whole number, 0-%d" % (name, high))
    return value
