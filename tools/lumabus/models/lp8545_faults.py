"""The LP8545's fault register, and the causes behind it."""

from .lp8545_registers import FAULT, FAULT_NAMES, field

_BITS = {name: 1 << position for position, name in enumerate(FAULT_NAMES)}
_LED_FAULTS = FAULT_NAMES[3:]


def check_name(name: str) -> None:
    if name not in _BITS:
        raise ValueError(f"no fault is called {name!r}; try {', '.join(FAULT_NAMES)}")


def is_latched(registers: bytearray, name: str) -> bool:
    return bool(registers[FAULT] & _BITS[name])


def is_detected(registers: bytearray, name: str) -> bool:
    """False when the settings have turned this fault's detector off."""
    if name in _LED_FAULTS:
        return bool(field(registers, "EN_LED_FAULT"))
    return name != "uvlo" or bool(field(registers, "UVLO"))


def latch(registers: bytearray, name: str) -> None:
    """Set a fault's bit, and those that the chip sets along with it."""
    registers[FAULT] |= _BITS[name]
    if name in _LED_FAULTS:
        registers[FAULT] |= _BITS["bl_fault"]
    if name in ("open", "short"):
        registers[FAULT] |= _BITS["1_channel"]
    if is_latched(registers, "2_channels") or (
        is_latched(registers, "open") and is_latched(registers, "short")
    ):
        registers[FAULT] = registers[FAULT] & ~_BITS["1_channel"] | _BITS["2_channels"]
