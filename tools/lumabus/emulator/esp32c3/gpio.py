"""The pins."""

from typing import Any, ClassVar

from lumabus.emulator.base import Edge
from lumabus.emulator.esp32c3.block import Block

_PINS = range(22)
_OUT, _OUT_W1TS, _OUT_W1TC = 0x04, 0x08, 0x0C
_ENABLE, _ENABLE_W1TS, _ENABLE_W1TC = 0x20, 0x24, 0x28
_STRAP, _IN = 0x38, 0x3C
_SETS = {_OUT_W1TS: _OUT, _ENABLE_W1TS: _ENABLE}
_CLEARS = {_OUT_W1TC: _OUT, _ENABLE_W1TC: _ENABLE}
_BOOT_FROM_FLASH = 0xD
_STORE_NS = 12.5  # one cycle of the bus: the least that a real store can take


class IoMux(Block):
    """A register for each pad."""

    _PADS = range(0x04, 0x04 + 4 * len(_PINS), 4)
    _FUN_WPU = 1 << 8
    AT_RESET: ClassVar = dict.fromkeys(_PADS, 0xA00)

    def pulled_up(self, pin: int) -> bool:
        return bool(self.registers[self._PADS[pin]] & self._FUN_WPU)


class Gpio(Block):
    """Between two edges only the stores take time, so that a framer is judged at its fastest."""

    def __init__(self, clock: Any, pads: IoMux) -> None:
        super().__init__(always={_STRAP: _BOOT_FROM_FLASH})
        self._clock = clock
        self._pads = pads
        self._from_outside: dict[int, int | None] = {}
        self._watchers: list[tuple[int, Edge, int]] = []  # (the pin's bit, edge, idle level)

    def drive(self, pin: int, level: int | None) -> None:
        self._from_outside[_PINS[pin]] = level

    def watch(self, pin: int, edge: Edge, idle: int) -> None:
        self._watchers.append((1 << _PINS[pin], edge, idle))

    def reset(self) -> None:
        self.store(_ENABLE, 0)
        super().reset()

    def load(self, offset: int) -> int:
        if offset == _IN:
            return sum(self._level(pin) << pin for pin in _PINS)
        return super().load(offset)

    def store(self, offset: int, value: int) -> None:
        registers = self.registers
        out, enabled = registers[_OUT], registers[_ENABLE]
        if offset in _SETS:
            registers[_SETS[offset]] |= value
        elif offset in _CLEARS:
            registers[_CLEARS[offset]] &= ~value
        else:
            registers[offset] = value
        self._clock.tick(_STORE_NS)
        if changed := (out ^ registers[_OUT]) & enabled | enabled ^ registers[_ENABLE]:
            self._tell_watchers(changed)

    def _tell_watchers(self, changed: int) -> None:
        out, enabled = self.registers[_OUT], self.registers[_ENABLE]
        for bit, edge, idle in self._watchers:
            if changed & bit & enabled:
                edge(1 if out & bit else 0, int(self._clock.nanos))
            elif changed & bit:
                edge(idle, None)

    def _level(self, pin: int) -> int:
        if self.registers[_ENABLE] >> pin & 1:
            return self.registers[_OUT] >> pin & 1
        level = self._from_outside.get(pin)
        return self._pads.pulled_up(pin) if level is None else bool(level)
