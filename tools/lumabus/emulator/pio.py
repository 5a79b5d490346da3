"""Runs each PIO instruction on its own cycle, whatever the CPU is doing.

rp2040py steps a PIO block once for each CPU instruction, and once for a whole sleep. Here the
block always looks stopped to that loop, and each state machine is stepped by a clock alarm. A
stalled state machine has no alarm, so it costs nothing.
"""

from typing import Any

from rp2040py.rp2040 import RP2040
from rp2040py.utils.fifo import FIFO

CYCLE_NS = 8
_AUTOPULL = 1 << 17
_JOIN_TX = 1 << 30
_JOIN_RX = 1 << 31
_TXF0, _TXF3 = 0x10, 0x1C
_PULL_MASK, _PULL, _IF_EMPTY = 0xE080, 0x8080, 0x40
_IRQ = 6  # the top three bits of an instruction


class Pio:
    """Stands between the bus and one of rp2040py's PIO blocks."""

    def __init__(self, mcu: RP2040, index: int) -> None:
        self._block: Any = mcu.pio[index]
        self._clock = mcu.clock
        self._machines = [_Machine(self, mcu, machine) for machine in self._block.machines]

    def read_uint32(self, offset: int) -> int:
        self._tell_time()
        value: int = self._block.read_uint32(offset)
        self.settle()
        return value

    def write_uint32(self, offset: int, value: int) -> None:
        self.write_uint32_atomic(offset, value, 0)

    def write_uint32_atomic(self, offset: int, value: int, atomic_type: int) -> None:
        self._tell_time()
        self._block.write_uint32_atomic(offset, value, atomic_type)
        if _TXF0 <= offset <= _TXF3:
            self._machines[(offset - _TXF0) >> 2].schedule()
            self._block.check_changed_pins()
            return
        for machine in self._machines:
            machine.join_fifos()
        self.settle()

    def reset(self) -> None:
        self._block.reset()
        for machine in self._machines:
            machine.join_fifos()
        self.settle()

    def settle(self) -> None:
        """Act on whatever has just woken, stopped or moved a pin."""
        self._block.stopped = True
        for machine in self._machines:
            machine.schedule()
        self._block.check_changed_pins()

    def _tell_time(self) -> None:
        self._block.cycle_fp = int(self._clock.nanos) // CYCLE_NS << 8


class _Machine:
    """One state machine. Times that end in `_fp` are in 256ths of a cycle."""

    def __init__(self, pio: Pio, mcu: RP2040, machine: Any) -> None:
        self._pio = pio
        self._machine = machine
        self._block = machine.pio
        self._clock = mcu.clock
        self._alarm = mcu.clock.create_alarm(self._step)
        self._join = 0

    def join_fifos(self) -> None:
        """rp2040py ignores the FJOIN bits. As on the chip, changing them empties both FIFOs."""
        machine = self._machine
        join = machine.shift_ctrl & (_JOIN_TX | _JOIN_RX)
        if join != self._join:
            self._join = join
            machine.tx_fifo = FIFO(8 if join == _JOIN_TX else 4)
            machine.rx_fifo = FIFO(8 if join == _JOIN_RX else 4)
            machine.rp2040.dma.set_dreq(machine.dreq_tx)
            machine.rp2040.dma.clear_dreq(machine.dreq_rx)

    def schedule(self) -> None:
        machine = self._machine
        if machine.enabled and not machine.waiting:
            wait = (machine.next_due_fp + 255 >> 8) * CYCLE_NS - self._clock.nanos
            self._alarm.schedule(wait if wait > 0 else 0)
        else:
            self._alarm.cancel()

    def _step(self) -> None:
        machine, block = self._machine, self._block
        block.cycle_fp = machine.next_due_fp
        opcode = block.instructions[machine.pc]
        shift = machine.shift_ctrl
        if shift & _AUTOPULL and machine.output_shift_count >= machine.pull_threshold:
            self._refill()
        if opcode & _PULL_MASK == _PULL and (shift & _AUTOPULL or opcode & _IF_EMPTY):
            self._pull_if_empty(opcode, shift)
        else:
            machine.step()
        if opcode >> 13 == _IRQ:
            self._pio.settle()
        else:
            self.schedule()
            block.check_changed_pins()

    def _refill(self) -> None:
        """Autopull works in the background, as `jmp !osre` can see; rp2040py waits for an OUT."""
        machine = self._machine
        if not machine.tx_fifo.empty:
            machine.output_shift_reg = machine.tx_fifo.pull()
            machine.output_shift_count = 0
            machine.rp2040.dma.set_dreq(machine.dreq_tx)
            self._block.check_interrupts()

    def _pull_if_empty(self, opcode: int, shift: int) -> None:
        """Either IFEMPTY or autopull makes a PULL spare a loaded OSR; rp2040py asks for both."""
        machine, program = self._machine, self._block.instructions
        at = machine.pc
        program[at], machine.shift_ctrl = opcode | _IF_EMPTY, shift | _AUTOPULL
        machine.step()
        program[at], machine.shift_ctrl = opcode, shift
