"""The LP8545's non-volatile memory, and the sequences in register 72h that reach it."""

from .violations import DatasheetViolation, TimingViolation

FACTORY_NVM = bytes.fromhex("7F B5 AF 7B 28 CF 64 2D")
_IDLE, _READ, _PROGRAM, _INIT = 0x00, 0x01, 0x02, 0x04
_READY = 0x80
_SEQUENCE_NS = 200_000_000
_MAY_FOLLOW = {
    _IDLE: (_IDLE, _INIT),
    _INIT: (_IDLE, _INIT, _READ, _PROGRAM),
    _READ: (_IDLE,),
    _PROGRAM: (_IDLE,),
}


class Eeprom:
    """Moves eight bytes between `nvm` and `settings`, which is a view of registers A0h-A7h."""

    def __init__(self, settings: memoryview, nvm: bytes, *, sticks: bool) -> None:
        if len(nvm) != 8:
            raise ValueError(f"nvm holds 8 bytes, not {len(nvm)}")
        self.nvm = bytearray(nvm)
        self.sticks = sticks
        self.programmings = 0
        self._settings = settings
        self.reset()

    def reset(self) -> None:
        """Only a reset clears 72h: a new start-up leaves it as it was."""
        self._spoilt = False
        self._control = _IDLE
        self._done_at: int | None = None

    def load(self) -> None:
        self._settings[:] = self.nvm

    def status(self, *, running: bool) -> int:
        """Register 72h as read."""
        return self._control | (_READY if running and self._done_at is None else 0)

    def refuse_if_busy(self, action: str) -> None:
        if self._done_at is not None:
            raise TimingViolation(
                f"LP8545: {action} before the 200 ms of an EEPROM sequence had passed", "eeprom"
            )

    def refuse_if_open(self, action: str) -> None:
        self.refuse_if_busy(action)
        if self._control in (_READ, _PROGRAM):
            raise DatasheetViolation(f"LP8545: {action} before 00h in 72h had ended its sequence")

    def spoil(self) -> None:
        self._spoilt = self._done_at is not None

    def control(self, value: int, now: int, *, turned_on: bool, sagging: bool = False) -> None:
        """A write to register 72h."""
        self.refuse_if_busy("72h was written")
        if value not in _MAY_FOLLOW[self._control]:
            raise DatasheetViolation(
                f"LP8545: {value:02X}h cannot follow {self._control:02X}h in register 72h; "
                "the sequence is 04h, then 01h or 02h, then 00h"
            )
        if value != _IDLE and not turned_on:
            raise DatasheetViolation(
                "LP8545: an EEPROM sequence needs 05h in register 01h, and the start-up over"
            )
        if value == _PROGRAM and sagging:
            raise DatasheetViolation("LP8545: programming needs a normal input voltage")
        self._control = value
        self._spoilt = False
        if value in (_READ, _PROGRAM):
            self._done_at = now + _SEQUENCE_NS
            self.programmings += value == _PROGRAM

    def advance(self, now: int) -> None:
        if self._done_at is None or now < self._done_at:
            return
        self._done_at = None
        if self._control == _READ:
            self.load()
        elif self.sticks and not self._spoilt:
            self.nvm[:] = self._settings
