"""Moves the LP8545's A0h-A7h to and from its EEPROM. The backlight is dark meanwhile.

`load` and `program` sleep. `loading` and `programming` are the same work as jobs.
"""

from regfield import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lp8545 import LP8545

_FAULT = const(0x02)
_UVLO = const(0x01)
_THERMAL = const(0x02)
_CONTROL = const(0x72)
_EE_READ = const(0x01)
_EE_PROG = const(0x02)
_EE_INIT = const(0x04)
_EE_READY = const(0x80)
_SETTINGS = range(0xA0, 0xA8)
_BOOST = const(0xA2)
_EN_EXT_FET = const(0x10)
_SEQUENCE_MS = const(215)  # 200 ms, on an oscillator that may be 7% slow
_TRIES = const(3)
_FAULT_RETURNS_MS = const(3)


def load(chip: "LP8545") -> None:
    for ms in loading(chip):
        chip._sleep_ms(ms)


def program(chip: "LP8545") -> None:
    for ms in programming(chip):
        chip._sleep_ms(ms)


def loading(chip: "LP8545") -> "Any":
    """Drop every setting of A0h-A7h for the EEPROM's own, except that of the external FET."""
    return _job(chip, _load(chip))


def programming(chip: "LP8545") -> "Any":
    """Make the present settings permanent, unless they are already: then return False.

    RuntimeError means that the chip was in no state for it, or that the EEPROM did not keep them.
    """
    return _job(chip, _program(chip))


def _job(chip: "LP8545", work: "Any") -> "Any":
    """Do `work` on a chip that has just started, and then give the light back."""
    try:
        yield from chip.restarting()
        try:
            result = yield from work
        except RuntimeError:
            if chip.running:
                _resume(chip)
            raise
        _resume(chip)
        return result
    except OSError:
        chip.power_down()  # which ends a sequence; without EN, the chip's next use does
        raise


def _resume(chip: "LP8545") -> None:
    chip.sync()
    chip.rest()


def _load(chip: "LP8545") -> "Any":
    chip.configure()
    yield from _sequence(chip, _EE_READ)
    for address in _SETTINGS:
        kept = _EN_EXT_FET if address == _BOOST else 0
        chip.wanted[address] &= kept
        chip.chosen[address] &= kept


def _program(chip: "LP8545") -> "Any":
    stored_boost = chip.read(_BOOST)
    chip.apply(_BOOST)  # an external FET cannot wait for the other seven to be read
    stored = _image(chip)
    stored[_BOOST] = stored_boost
    chip.configure()
    wanted = _image(chip)
    if stored == wanted:
        return False
    chip.read(_FAULT)  # only a fault that lasts comes back
    yield _FAULT_RETURNS_MS
    faults = chip.read(_FAULT)
    if faults & (_UVLO | _THERMAL):
        cause = "under-voltage" if faults & _UVLO else "a thermal shutdown"
        raise RuntimeError("EEPROM cannot be programmed during " + cause)
    yield from _sequence(chip, _EE_PROG)
    yield from _sequence(chip, _EE_READ)
    if chip.limit:
        chip.limit.note_eeprom()
    if _image(chip) != wanted:
        raise RuntimeError("EEPROM did not keep it")
    return True


def _image(chip: "LP8545") -> dict:
    return {address: chip.read(address) for address in _SETTINGS}


def _sequence(chip: "LP8545", command: int) -> "Any":
    chip.write(_CONTROL, _EE_INIT)
    try:
        chip.write(_CONTROL, command)
    except OSError:
        yield _SEQUENCE_MS  # the chip may have taken it, and must then be left to finish
        raise
    for tries_left in reversed(range(_TRIES)):
        yield _SEQUENCE_MS
        try:
            if chip.read(_CONTROL) & _EE_READY:
                chip.write(_CONTROL, 0)
                return
        except OSError:
            if not tries_left:
                raise
    chip.running = False  # so that its next use starts it afresh
    raise RuntimeError("EEPROM is not ready")
