"""LP8545: a six-string backlight driver with a boost converter, over I2C.

    chip = LP8545(i2c, en)
    chip.brightness = 50  # percent; only a request for light leaves the chip on
    chip.slope_ms = 100   # the first use of a field of A0h-A7h imports lp8545.eeprom

A job is a generator of milliseconds to wait, which a program that cannot sleep steps through.
"""

from regfield import Choice, Flag, Settings, Span, const, drive, is_within, sleeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_I2C_ADDRESS = const(0x2C)
_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_BL_CTL = const(0x01)
_STANDBY = const(0x04)  # brightness from the register, backlight off
_ON = const(_STANDBY | _BL_CTL)
_FAULT = const(0x02)
_ID = const(0x03)
_DIRECT = const(0x04)
_TEMP_MSB = const(0x05)
_TEMP_LSB = const(0x06)
_EEPROM_CONTROL = const(0x72)
_EE_COMMANDS = const(0x07)
# A0h-A7h are loaded from the EEPROM at each start.
_CURRENT = const(0xA0)
_BOOST = const(0xA2)
_EN_EXT_FET = const(0x10)
_PWM_FREQ = const(0xA3)
_OUTPUTS = const(0xA4)
_PWM_CLOCK = const(0xC0)
_EN_I_RES = const(0x20)
_ADDRESSES = const(0xA8)
_EN_MS = const(4)  # for the LDO to rise; the datasheet gives no figure
_STARTUP_MS = const(3)  # 2 ms, on an oscillator that may be 7% slow

FULL_MA_KOHM = 600 * 1.23  # the current at code 255, times the resistor on ISET
MOST_MA = const(50)

_SOURCE = Choice("source", _CONTROL, (2, 1), ("pwm", "pwm_alt", "register", "pwm_direct"))
_FIELDS = (
    Span("brightness", _BRIGHTNESS, (7, 0), (0, 100), "%"),
    Span("full_outputs", _DIRECT, (5, 0), (0, 63), "mask"),
    _SOURCE,
    Flag("enabled", _CONTROL, 0),
)


class LP8545(Settings):
    """One chip, off until light is asked for. docs/lp8545.md lists its settings.

    `r_iset_kohm` is the resistor on ISET, if any. `external_fet=True` is for a board whose boost
    converter has one. `sleep_ms` does the waiting. A chip that does not answer raises OSError.
    """

    chosen: "Any" = None  # which bits of A0h-A7h are in `wanted`; the others are the EEPROM's
    r_iset_kohm: "Any" = None
    limit: "Any" = None  # a `current.Limit`, where the resistor calls for one
    powered = False  # EN is high
    running = False  # started and set up
    turned_off = False  # by `off`, after which EN is low whenever the chip rests
    fault_bits = 0  # every bit that 02h has shown since `clear_faults`

    def __init__(
        self,
        i2c: "Any",
        en: "Any" = None,
        fault: "Any" = None,
        r_iset_kohm: "float | None" = None,
        *,
        external_fet: bool = False,
        sleep_ms: "Any" = None,
    ) -> None:
        self.r_iset_kohm = r_iset_kohm
        if r_iset_kohm is not None:
            if not is_within(r_iset_kohm, 1, 1000):
                raise ValueError("r_iset_kohm must be 1-1000")
            if FULL_MA_KOHM / r_iset_kohm > MOST_MA:
                from lp8545.current import Limit

                self.limit = Limit(self)
        self.wanted = bytearray(_ADDRESSES)
        self.chosen = bytearray(_ADDRESSES)
        self.wanted[_CONTROL] = _STANDBY
        self.wanted[_BOOST] = self.chosen[_BOOST] = _EN_EXT_FET if external_fet else 0
        self._sleep_ms = sleep_ms or sleeper(i2c)
        if hasattr(i2c, "try_lock"):
            from lp8545.busio import Bus

            i2c = Bus(i2c, _I2C_ADDRESS)
        self._i2c = i2c
        self._byte = bytearray(1)
        self._en = en
        self._fault = fault
        self.power_down()

    def on(self) -> None:
        self.set("enabled", True)

    def off(self) -> None:
        """Go dark, and lower EN as the PLL needs. Settings and faults are kept."""
        self.wanted[_CONTROL] &= ~_BL_CTL
        self.turned_off = True
        self.rest()

    @property
    def lit(self) -> bool:
        """Whether light is asked of it: `enabled`, without the search of the table."""
        return bool(self.wanted[_CONTROL] & _BL_CTL)

    @property
    def identity(self) -> int:
        """FCh: the panel in bit 7, the manufacturer in 6:3 and the revision in 2:0."""
        return self.ask(self.read, _ID)

    @property
    def temperature_raw(self) -> int:
        """The sensor's 11 bits. The datasheet gives no scale."""
        return self.ask(lambda: self.read(_TEMP_MSB) << 3 | self.read(_TEMP_LSB) >> 5)

    @property
    def faults(self) -> list:
        """Every fault since `clear_faults`. Asking restarts the boost after an over-current."""
        self.check_faults()
        return fault_names(self.fault_bits)

    def check_faults(self) -> int:
        """The fault bits that are set now. The bus is left alone while FAULT is high."""
        pin = self._fault
        if not self.powered or (pin and (pin() if callable(pin) else pin.value)):
            return 0
        if self.running:
            self.configure()  # a thermal shutdown reloads the EEPROM
        return self.read(_FAULT)

    def clear_faults(self) -> None:
        self.check_faults()
        self.fault_bits = 0

    @staticmethod
    def fields() -> "Any":
        yield from _FIELDS
        yield from _eeprom().fields()

    def field(self, name: str) -> Choice:
        field = super().field(name)
        return _eeprom().rules(field).scaled(self, field) if name == "current_ma" else field

    def preset(self, settings: dict) -> None:
        super().preset(settings)
        if self.limit:
            self.limit.check()

    def load(self, field: Choice) -> "Any":
        if field.address >= _CURRENT:
            return self.ask(_eeprom().load, self, field)
        return field.decode(field.extract(self.wanted[field.address]))

    def store(self, field: Choice, value: "Any") -> None:
        if field.address >= _CURRENT:
            return _eeprom().store(self, field, value)
        code = field.encode(value)
        field.insert(self.wanted, code)
        if field.name == "brightness":
            _SOURCE.insert(self.wanted, _SOURCE.encode("register"))
        if value != "register" if field is _SOURCE else code and field.address != _CONTROL:
            self.wanted[_CONTROL] |= _BL_CTL  # it asks for light

    def put(self, field: Choice, value: "Any") -> None:
        self.change(field, value)
        if self.running:
            self.check_faults()  # an over-current that has gone keeps it dark until it is read

    def change(self, field: Choice, value: "Any") -> None:
        """Set a field, and leave the faults unread. A value that is refused changes nothing."""
        before = bytes(self.wanted), bytes(self.chosen)
        try:
            if field.address >= _CURRENT:
                self.start()  # some fields depend on what the chip holds in others
                self.store(field, value)
                self.configure()
                return
            self.store(field, value)
            if not self.lit:
                self.turned_off = True
            elif not self.start():
                self.sync()
        except ValueError:
            self.wanted[:], self.chosen[:] = before
            raise
        finally:
            self.rest()

    def ask(self, question: "Any", *args: "Any") -> "Any":
        """Call `question` with the chip running. A chip that is off rests again afterwards."""
        try:
            self.start()
            return question(*args)
        finally:
            self.rest()

    def start(self) -> bool:
        """Start the chip if it is off, or has been reset, and say whether it had to."""
        if self.running and self.read(_CONTROL) & _BL_CTL:  # which we keep set in every mode
            return False
        for ms in self.restarting():
            self._sleep_ms(ms)
        self.sync()
        return True

    def restarting(self) -> "Any":
        """A job: start the chip afresh, dark, with A0h-A7h as its EEPROM has them."""
        if not self.powered:
            drive(self._en, 1)
            self.powered = True
            yield _EN_MS
        try:
            self._stand_by()
        except OSError:
            if self.limit or not self.lit:  # it now obeys its PWM pin, at the EEPROM's current
                self.power_down()
            raise
        self._show(False)
        yield _STARTUP_MS
        if self.limit:
            self.limit.note_eeprom()
        self.running = True

    def rest(self) -> None:
        """Stop the chip, unless light is asked of it."""
        if self.lit:
            return
        try:
            if self.powered:
                self._stand_by()
                self.read(_FAULT)  # EN would lose them
        finally:
            if self.turned_off:
                self.power_down()

    def power_down(self) -> None:
        """Lower EN, if there is one. That needs no bus."""
        drive(self._en, 0)
        self.powered = not self._en
        self.running = False

    def _stand_by(self) -> None:
        self.running = False
        if self.read(_EEPROM_CONTROL) & _EE_COMMANDS:  # a sequence was cut short
            self._write(_EEPROM_CONTROL, 0)
        self._write(_CONTROL, _STANDBY)

    def sync(self) -> None:
        self.configure()
        self._show(self.lit)

    def configure(self) -> None:
        """Put the chosen bits of A0h-A7h right. Each byte takes effect as it is written."""
        self.apply(_BOOST)  # an external FET cannot wait
        if self.chosen[_OUTPUTS] & ~self.wanted[_OUTPUTS] & _EN_I_RES:
            self.apply(_OUTPUTS, _EN_I_RES)  # off, before it can scale a larger code
        if self.limit:
            self.limit.enforce()
        for address in range(_CURRENT, _ADDRESSES):
            if address != _BOOST:
                self.apply(address)

    def apply(self, address: int, mask: int = 0xFF) -> None:
        """Put the chosen bits of one register right."""
        mask &= self.chosen[address]
        if not mask:
            return
        old = self.read(address)
        new = old & ~mask | self.wanted[address] & mask
        if new != old:
            if address == _PWM_FREQ and self.chosen[_OUTPUTS] & _PWM_CLOCK:
                # Only the 5 MHz clock allows every frequency, so change it at that.
                self._write(_OUTPUTS, self.read(_OUTPUTS) & ~_PWM_CLOCK)
            self._write(address, new)

    def _show(self, lit: bool) -> None:
        wanted = self.wanted
        if lit and self.limit and wanted[_CONTROL] != _ON:
            self.limit.check_pwm_source()
        self._write(_BRIGHTNESS, wanted[_BRIGHTNESS] if lit else 0)
        self._write(_DIRECT, wanted[_DIRECT] if lit else 0)
        self._write(_CONTROL, wanted[_CONTROL] if lit else _ON)

    def read(self, address: int) -> int:
        """Read a register, unchecked. Faults read from 02h are kept."""
        byte = self._byte
        self._i2c.readfrom_mem_into(_I2C_ADDRESS, address, byte)
        if address == _FAULT and byte[0]:
            self.fault_bits |= byte[0]
        return byte[0]

    def write(self, address: int, value: int) -> None:
        """Write a register, unremembered. Only the current that it gives is checked."""
        if self.limit:
            self.limit.check_write(address, value)
        self._write(address, value)

    def _write(self, address: int, value: int) -> None:
        self._byte[0] = value
        self._i2c.writeto_mem(_I2C_ADDRESS, address, self._byte)


def fault_names(bits: int) -> list:
    """The names of the bits that are set in a value of 02h."""
    from_bit_0 = "uvlo thermal over_current led one_string two_strings short open"
    return [name for bit, name in enumerate(from_bit_0.split()) if bits >> bit & 1]


def _eeprom() -> "Any":
    from lp8545 import eeprom

    return eeprom
