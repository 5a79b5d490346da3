"""The current of the LP8545's strings, which the code in A0h and the ISET resistor set together."""

from lp8545 import FULL_MA_KOHM, MOST_MA
from lp8545.eeprom import choose, code_of, named
from regfield import Choice, Span, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lp8545 import LP8545

_LAST_CODE = const(255)
_RESISTOR = named("current_resistor")
_CODE = named("current_code")
_WITHOUT_RESISTOR = named("current_ma")


def scaled(chip: "LP8545", field: Choice) -> Choice:
    """`current_ma`, with the range that this chip's resistor gives it."""
    if not chip.r_iset_kohm:
        return field
    code = _highest_code(chip)
    return Span(field.name, field.address, (7, 0), (0, _milliamps(chip, code)), field.unit, code)


def load(chip: "LP8545", field: Choice) -> "Any":
    code = code_of(chip, field)
    if field.name != "current_ma":
        return field.decode(code)
    if code_of(chip, _RESISTOR):
        return chip.r_iset_kohm and _milliamps(chip, code)
    return _WITHOUT_RESISTOR.decode(code)


def store(chip: "LP8545", field: Choice, value: "Any") -> None:
    if field.name == "current_ma":
        resistor = code_of(chip, _RESISTOR) if chip.r_iset_kohm else 0
        choose(chip, _CODE, (field if resistor else _WITHOUT_RESISTOR).encode(value))
        choose(chip, _RESISTOR, resistor)  # the code's meaning rests on it
    else:
        choose(chip, field, field.encode(value))
        if chip.running:  # start-up settings are checked together, once all are known
            check(chip, code_of(chip, _CODE), code_of(chip, _RESISTOR))


def check(chip: "LP8545", code: int, resistor: int) -> None:
    """Refuse more than an output may sink. Without its resistor the chip cannot get there."""
    if resistor and chip.r_iset_kohm and code > _highest_code(chip):
        raise ValueError(
            "current_code %d gives %g mA with r_iset_kohm %g; the most is %d mA: set current_ma"
            % (code, round(_milliamps(chip, code), 1), chip.r_iset_kohm, MOST_MA)
        )


def _milliamps(chip: "LP8545", code: int) -> float:
    return round(FULL_MA_KOHM / chip.r_iset_kohm * code / _LAST_CODE, 2)


def _highest_code(chip: "LP8545") -> int:
    return min(_LAST_CODE, int(MOST_MA * _LAST_CODE * chip.r_iset_kohm / FULL_MA_KOHM))


class Limit:
    """Guards a chip whose resistor is so small that some codes give too much."""

    def __init__(self, chip: "LP8545") -> None:
        self._chip = chip
        self._highest = _highest_code(chip)
        self._eeprom_exceeds = False

    def check(self) -> None:
        """Refuse the settings as they stand."""
        check(self._chip, code_of(self._chip, _CODE), code_of(self._chip, _RESISTOR))

    def check_write(self, address: int, value: int) -> None:
        if address == _CODE.address:
            check(self._chip, value, self._read(_RESISTOR))
        elif address == _RESISTOR.address:
            check(self._chip, self._read(_CODE), _RESISTOR.extract(value))

    def enforce(self) -> None:
        """Cut down a code that nobody could refuse, because the EEPROM had a part in it."""
        chip = self._chip
        if code_of(chip, _RESISTOR) and code_of(chip, _CODE) > self._highest:
            choose(chip, _CODE, self._highest)

    def note_eeprom(self) -> None:
        """Call this while A0h-A7h are as the EEPROM has them."""
        self._eeprom_exceeds = bool(self._read(_RESISTOR)) and self._read(_CODE) > self._highest

    def check_pwm_source(self) -> None:
        """Under the PWM pin the chip starts by itself, and is lit before it can be set up."""
        if self._eeprom_exceeds:
            raise ValueError("a PWM source needs at most %d mA in the EEPROM: program it" % MOST_MA)

    def _read(self, field: Choice) -> int:
        return field.extract(self._chip.read(field.address))
