"""A block of registers, and the matrix that routes the blocks' interrupts to the CPU."""

from collections import defaultdict
from collections.abc import Mapping
from typing import ClassVar

WORD = 0xFFFFFFFF


class Block:
    """Registers that act as RAM. `always` has bits that read as set, such as a "done" flag."""

    AT_RESET: ClassVar[Mapping[int, int]] = {}

    def __init__(self, always: Mapping[int, int] | None = None) -> None:
        self.registers = defaultdict(int, self.AT_RESET)
        self._always = always or {}

    def reset(self) -> None:
        self.registers = defaultdict(int, self.AT_RESET)

    def load(self, offset: int) -> int:
        return self.registers[offset] | self._always.get(offset, 0)

    def store(self, offset: int, value: int) -> None:
        self.registers[offset] = value


class InterruptMatrix(Block):
    """Its first registers give each source a CPU interrupt, or 0 for none."""

    _STATUS_0, _STATUS_1 = 0xF8, 0xFC
    _CPU_INT_ENABLE, _CPU_INT_PRI, _CPU_INT_THRESH = 0x104, 0x114, 0x194
    _INTERRUPTS = 32

    def __init__(self) -> None:
        super().__init__()
        self.raised: set[int] = set()

    def reset(self) -> None:
        super().reset()
        self.raised.clear()

    def signal(self, source: int, level: object) -> None:
        if level:
            self.raised.add(source)
        else:
            self.raised.discard(source)

    def load(self, offset: int) -> int:
        if offset in (self._STATUS_0, self._STATUS_1):
            sources = sum(1 << source for source in self.raised)
            return sources & WORD if offset == self._STATUS_0 else sources >> 32
        return super().load(offset)

    def pending(self) -> int:
        """The CPU interrupt to take next, or 0. Among equals, the lowest number wins."""
        registers = self.registers
        best, best_priority = 0, max(registers[self._CPU_INT_THRESH], 1) - 1
        for number in sorted(registers[4 * source] % self._INTERRUPTS for source in self.raised):
            priority = registers[self._CPU_INT_PRI + 4 * number]
            enabled = number and registers[self._CPU_INT_ENABLE] >> number & 1
            if enabled and priority > best_priority:
                best, best_priority = number, priority
        return best


class InterruptingBlock(Block):
    """A block with the usual four interrupt registers, at offsets that each subclass gives."""

    INT_RAW: ClassVar[int]
    INT_ST: ClassVar[int]
    INT_ENA: ClassVar[int]
    INT_CLR: ClassVar[int]

    def __init__(self, matrix: InterruptMatrix, source: int) -> None:
        super().__init__()
        self._matrix = matrix
        self._source = source

    def load(self, offset: int) -> int:
        return self._enabled_events() if offset == self.INT_ST else self.registers[offset]

    def store(self, offset: int, value: int) -> None:
        if offset == self.INT_CLR:
            self.registers[self.INT_RAW] &= ~value
        elif offset != self.INT_RAW:
            self.registers[offset] = value
        self._signal()

    def _enabled_events(self) -> int:
        return self.registers[self.INT_RAW] & self.registers[self.INT_ENA]

    def _raise(self, events: int) -> None:
        self.registers[self.INT_RAW] |= events
        self._signal()

    def _signal(self) -> None:
        self._matrix.signal(self._source, self._enabled_events())
