"""The LP8545's register map, and the values that it allows."""

from .violations import DatasheetViolation

BRIGHTNESS, CONTROL, FAULT, ID, DIRECT, TEMP_MSB, TEMP_LSB = range(7)
EEPROM_CONTROL = 0x72
SETTINGS = range(0xA0, 0xA8)
FROM_REGISTER, DIRECT_PWM = 2, 3  # BRT_MODE

# Bit 0 first.
FAULT_NAMES = ("uvlo", "tsd", "ocp", "bl_fault", "1_channel", "2_channels", "short", "open")
SLOPES_MS = (0, 50, 75, 100, 150, 200, 300, 500)

_READ_ONLY = (FAULT, ID, TEMP_MSB, TEMP_LSB)
_WRITABLE_BITS = {BRIGHTNESS: 0xFF, CONTROL: 0x07, DIRECT: 0x3F, EEPROM_CONTROL: 0x07}
_WRITABLE_BITS |= dict.fromkeys(SETTINGS, 0xFF)
# Register, lowest bit and width of the fields that change what the model does.
_FIELDS = {
    "BL_CTL": (CONTROL, 0, 1),
    "BRT_MODE": (CONTROL, 1, 2),
    "CURRENT": (0xA0, 0, 8),
    "SLOPE": (0xA1, 0, 3),
    "EN_LED_FAULT": (0xA1, 5, 1),
    "EN_BOOST": (0xA2, 2, 1),
    "EN_EXT_FET": (0xA2, 4, 1),
    "PWM_FREQ": (0xA3, 0, 5),
    "UVLO": (0xA3, 6, 2),
    "EN_I_RES": (0xA4, 5, 1),
    "PWM_RESOLUTION": (0xA4, 6, 2),
    "EN_F_RES": (0xA7, 2, 1),
}
# For each PWM_RESOLUTION, the last PWM_FREQ before the frequency table's dashes begin.
_LAST_PWM_FREQ = (0b11111, 0b11011, 0b11000, 0b01000)


def field(registers: bytearray, name: str) -> int:
    register, lowest, width = _FIELDS[name]
    return registers[register] >> lowest & (1 << width) - 1


def current_ma(registers: bytearray, r_iset_kohm: float | None) -> float | None:
    """What each output sinks while it is on; None if that rests on a resistor that is not known."""
    share = field(registers, "CURRENT") / 255
    if not field(registers, "EN_I_RES"):
        return 30 * share
    return 600 * 1.23 / r_iset_kohm * share if r_iset_kohm else None


def _is_overdriven(registers: bytearray, r_iset_kohm: float | None) -> bool:
    """Whether the registers ask for light, at more than the 50 mA that an output may sink."""
    from_pin = field(registers, "BRT_MODE") != FROM_REGISTER
    lit = from_pin or (field(registers, "BL_CTL") and registers[BRIGHTNESS] | registers[DIRECT])
    return bool(lit) and (current_ma(registers, r_iset_kohm) or 0) > 50


def check_exists(register: int) -> None:
    if register not in _WRITABLE_BITS and register not in _READ_ONLY:
        raise DatasheetViolation(f"LP8545: there is no register {register:02X}h")


def check_write(register: int, value: int) -> None:
    check_exists(register)
    if register in _READ_ONLY:
        raise DatasheetViolation(f"LP8545: register {register:02X}h is read-only")
    if value & ~_WRITABLE_BITS[register]:
        raise DatasheetViolation(
            f"LP8545: {value:02X}h sets a bit of register {register:02X}h that cannot be written"
        )


def check_change(
    registers: bytearray, register: int, value: int, r_iset_kohm: float | None
) -> None:
    """Raise if a write takes a running chip outside its datasheet."""
    proposed = registers.copy()
    proposed[register] = value
    if register in SETTINGS:
        check_pwm_pair(proposed)
    if _is_overdriven(proposed, r_iset_kohm) and not _is_overdriven(registers, r_iset_kohm):
        raise DatasheetViolation(
            f"LP8545: {value:02X}h in register {register:02X}h lights the outputs at "
            f"{current_ma(proposed, r_iset_kohm):.1f} mA; the most is 50"
        )


def check_pwm_pair(registers: bytearray) -> None:
    """Raise on a dash in the frequency table, unless R_FSET has taken over from PWM_FREQ."""
    frequency, resolution = field(registers, "PWM_FREQ"), field(registers, "PWM_RESOLUTION")
    if frequency > _LAST_PWM_FREQ[resolution] and not field(registers, "EN_F_RES"):
        raise DatasheetViolation(
            f"LP8545: PWM_FREQ {frequency} with PWM_RESOLUTION {resolution}, which allows "
            f"0-{_LAST_PWM_FREQ[resolution]}; each byte takes effect as it is written"
        )
