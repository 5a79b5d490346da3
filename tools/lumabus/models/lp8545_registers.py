"""The LP8545's register map, and the values that it allows."""

from .violations import DatasheetViolation

BRIGHTNESS, CONTROL, FAULT, ID, DIRECT, TEMP_MSB, TEMP_LSB = range(7)
EEPROM_CONTROL = 0x72
SETTINGS = range(0xA0, 0xA8)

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
    "SLOPE": (0xA1, 0, 3),
    "EN_LED_FAULT": (0xA1, 5, 1),
    "EN_BOOST": (0xA2, 2, 1),
    "EN_EXT_FET": (0xA2, 4, 1),
    "PWM_FREQ": (0xA3, 0, 5),
    "UVLO": (0xA3, 6, 2),
    "PWM_RESOLUTION": (0xA4, 6, 2),
    "EN_F_RES": (0xA7, 2, 1),
}
# For each PWM_RESOLUTION, the last PWM_FREQ before the frequency table's dashes begin.
_LAST_PWM_FREQ = (0b11111, 0b11011, 0b11000, 0b01000)


def field(registers: bytearray, name: str) -> int:
    register, lowest, width = _FIELDS[name]
    return registers[register] >> lowest & (1 << width) - 1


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


def check_pwm_pair(registers: bytearray) -> None:
    """Raise on a dash in the frequency table, unless R_FSET has taken over from PWM_FREQ."""
    frequency, resolution = field(registers, "PWM_FREQ"), field(registers, "PWM_RESOLUTION")
    if frequency > _LAST_PWM_FREQ[resolution] and not field(registers, "EN_F_RES"):
        raise DatasheetViolation(
            f"LP8545: PWM_FREQ {frequency} with PWM_RESOLUTION {resolution}, which allows "
            f"0-{_LAST_PWM_FREQ[resolution]}; each byte takes effect as it is written"
        )
