"""Moves the LP8545's A0h-A7h to and from its EEPROM. The backlight is dark meanwhile.

`load` and `program` sleep. `loading` and `programming` are the same work as jobs.
"""

from regfield import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CONTROL = const(0x72)
_EE_READ = const(0x01)
_EE_PROG = const(0x02)
_EE_INIT = const(0x04)
_EE_READY = const(0x80)
_SEQUENCE_MS = const(215)  # 200 ms, on an oscillator that may be 7% slow


def load(chip: "Any") -> None:
    for ms in loading(chip):
        chip._sleep_ms(ms)


def program(chip: "Any") -> None:
    for ms in programming(chip):
        chip._sleep_ms(ms)


def loading(chip: "Any") -> "Any":
    """Drop every setting of A0h-A7h for the EEPROM's own, except that of the external FET."""
    yield from chip.restarting()
    chip.configure()
    yield from _sequence(chip, _EE_READ)
    for address in range(0xA0, 0xB0):  # the chosen bits, then their masks
        chip.wanted[address] &= 0x10 if address & 7 == 2 else 0
    chip.sync()


def programming(chip: "Any") -> "Any":
    """Make the present settings permanent, unless they are already: then return False.

    RuntimeError means that the EEPROM did not keep them.
    """
    yield from chip.restarting()
    stored = _image(chip)
    chip.configure()
    wanted = _image(chip)
    needed = stored != wanted
    if needed:
        yield from _sequence(chip, _EE_PROG)
        yield from _sequence(chip, _EE_READ)
        stored = _image(chip)
    chip.sync()
    if stored != wanted:
        raise RuntimeError("EEPROM did not keep it")
    return needed


def _image(chip: "Any") -> list:
    return list(map(chip.read, range(0xA0, 0xA8)))


def _sequence(chip: "Any", command: int) -> "Any":
    chip.write(_CONTROL, _EE_INIT)
    chip.write(_CONTROL, command)
    for _ in range(3):
        yield _SEQUENCE_MS
        if chip.read(_CONTROL) & _EE_READY:
            chip.write(_CONTROL, 0)
            return
    chip.running = False  # so that its next use starts it afresh
    raise RuntimeError("EEPROM is not ready")
