"""LP8545: a six-string backlight driver with a boost converter, over I2C.

    chip = LP8545(i2c, en)
    chip.brightness = 50  # percent; setting a level turns the chip on
    chip.slope_ms = 100   # the first use of a field of A0h-A7h imports lp8545.eeprom

A job is a generator of milliseconds to wait, which a program that cannot sleep steps through.
"""

from regfield import Field, Settings, const, drive, names, sleep_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_TABLE = """
brightness 00 7:0 0-100 %
full_outputs 04 5:0 0-63 mask
source 01 2:1 pwm|pwm_alt|register|pwm_direct
enabled 01 0
"""
_I2C_ADDRESS = const(0x2C)
_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_FAULT = const(0x02)
_ID = const(0x03)
_DIRECT = const(0x04)
_TEMP_MSB = const(0x05)
_TEMP_LSB = const(0x06)
_STANDBY = const(0x04)  # in 01h: brightness from the register, backlight off
_ON = const(0x05)
# `wanted` holds only those bits of A0h-A7h that the user has chosen, and a mask of them this far
# on. The other bits belong to the EEPROM.
_CHOSEN = const(8)
_EN_MS = const(4)  # for the LDO to rise; the datasheet gives no figure
_STARTUP_MS = const(3)  # 2 ms, on an oscillator that may be 7% slow


class LP8545(Settings):
    """One chip, turned on (dark) at its first use. docs/lp8545.md lists its settings.

    `r_iset_kohm` is the resistor on ISET, if any. `external_fet=True` is for a board whose boost
    converter has one. `sleep_ms` does the waiting. A chip that does not answer raises OSError.
    """

    running = False  # started and set up
    fault_bits = 0  # every bit that 02h has shown since `clear_faults`

    def __init__(
        self,
        i2c: "Any",
        en: "Any" = None,
        fault: "Any" = None,
        r_iset_kohm: "float | None" = None,
        *,
        external_fet: bool = False,
        sleep_ms: "Any" = sleep_ms,
    ) -> None:
        self.wanted = wanted = bytearray(0xA8 + _CHOSEN)
        wanted[_CONTROL] = _ON
        wanted[0xA2] = wanted[0xA2 + _CHOSEN] = 0x10 if external_fet else 0
        self._buffer = bytearray(1)
        if hasattr(i2c, "try_lock"):
            from lp8545.busio import Bus

            i2c = Bus(i2c, _I2C_ADDRESS)
        self._i2c = i2c
        self._en = en
        self._fault = fault
        self._r_iset_kohm = r_iset_kohm
        self._sleep_ms = sleep_ms
        drive(en, 0)

    def on(self) -> None:
        self.set("enabled", True)

    def off(self) -> None:
        """Go dark, and lower EN as the PLL needs. Settings and faults are kept."""
        self.wanted[_CONTROL] &= ~1
        try:
            if self.running:
                self.write(_CONTROL, _STANDBY)
                self.read(_FAULT)
        finally:
            self.running = False
            drive(self._en, 0)

    @property
    def identity(self) -> int:
        """FCh: the panel in bit 7, the manufacturer in 6:3 and the revision in 2:0."""
        self.start()
        return self.read(_ID)

    @property
    def temperature_raw(self) -> int:
        """The sensor's 11 bits. The datasheet gives no scale."""
        self.start()
        return self.read(_TEMP_MSB) << 3 | self.read(_TEMP_LSB) >> 5

    @property
    def faults(self) -> list:
        """Every fault since `clear_faults`. Asking restarts the boost after an over-current."""
        self.check_faults()
        return fault_names(self.fault_bits)

    def check_faults(self) -> int:
        """The fault bits that are set now. The bus is left alone while FAULT is high."""
        pin = self._fault
        if not self.running or (pin and (pin() if callable(pin) else pin.value)):
            return 0
        self.configure()  # a thermal shutdown reloads the EEPROM
        return self.read(_FAULT)

    def clear_faults(self) -> None:
        self.check_faults()
        self.fault_bits = 0

    @staticmethod
    def names() -> list:
        return names(_TABLE + _eeprom().TABLE)

    def field(self, name: str) -> Field:
        return Field(_TABLE, name) if name + " " in _TABLE else _eeprom().field(self, name)

    def load(self, field: Field) -> "Any":
        if field.address > _DIRECT:
            return _eeprom().load(self, field)
        return field.decode(self.wanted[field.address] >> field.shift & field.mask)

    def store(self, field: Field, value: "Any") -> None:
        wanted, address = self.wanted, field.address
        if address > _DIRECT:
            return _eeprom().store(self, field, value)
        value = field.encode(value) << field.shift
        wanted[_CONTROL] = _ON if address == _BRIGHTNESS else wanted[_CONTROL] | 1
        wanted[address] = wanted[address] & ~(field.mask << field.shift) | value

    def put(self, field: Field, value: "Any") -> None:
        in_eeprom = field.address > _DIRECT
        if in_eeprom:
            self.start()  # some fields depend on what the chip holds in others
        self.store(field, value)
        if in_eeprom or self.wanted[_CONTROL] & 1:
            self.start()
            self.sync()
        else:
            self.off()

    def start(self) -> None:
        """Start the chip, if it is off or has been reset: that clears BL_CTL, which we keep set."""
        if not (self.running and self.read(_CONTROL) & 1):
            for ms in self.restarting():
                self._sleep_ms(ms)
            self.sync()

    def restarting(self) -> "Any":
        """A job: start the chip afresh, dark, with A0h-A7h as its EEPROM has them."""
        self.running = False
        if self._en:
            drive(self._en, 1)
            yield _EN_MS
        self.write(_CONTROL, _STANDBY)
        self._show(0)
        yield _STARTUP_MS
        self.running = True

    def sync(self) -> None:
        self.configure()
        self._show(self.wanted[_CONTROL] & 1)

    def configure(self) -> None:
        """Put the chosen bits of A0h-A7h right. A2h goes first: an external FET cannot wait."""
        wanted = self.wanted
        for address in b"\xa2\xa0\xa1\xa3\xa4\xa5\xa6\xa7":
            if wanted[address + _CHOSEN]:
                old = self.read(address)
                new = old & ~wanted[address + _CHOSEN] | wanted[address]
                if new != old:
                    if address == 0xA3 and wanted[0xA4 + _CHOSEN] >> 6:
                        # Only the 5 MHz clock allows every frequency, so change it at that.
                        self.write(0xA4, self.read(0xA4) & 0x3F)
                    self.write(address, new)

    def _show(self, lit: int) -> None:
        wanted = self.wanted
        self.write(_BRIGHTNESS, wanted[_BRIGHTNESS] * lit)
        self.write(_DIRECT, wanted[_DIRECT] * lit)
        self.write(_CONTROL, wanted[_CONTROL] if lit else _ON)

    def read(self, address: int) -> int:
        """Read a register, unchecked. Faults read from 02h are kept."""
        buffer = self._buffer
        self._i2c.readfrom_mem_into(_I2C_ADDRESS, address, buffer)
        if address == _FAULT and buffer[0]:
            self.fault_bits |= buffer[0]
        return buffer[0]

    def write(self, address: int, value: int) -> None:
        """Write a register, unchecked and unremembered."""
        self._buffer[0] = value
        self._i2c.writeto_mem(_I2C_ADDRESS, address, self._buffer)


def fault_names(bits: int) -> list:
    """The names of the bits that are set in a value of 02h."""
    every = "uvlo thermal over_current led one_string two_strings short open"
    return [name for bit, name in enumerate(every.split()) if bits >> bit & 1]


def _eeprom() -> "Any":
    from lp8545 import eeprom

    return eeprom
