"""The RISC-V core: Unicorn, with the interrupts and the control registers that it lacks."""

from collections import defaultdict
from typing import Any

from unicorn import UC_ARCH_RISCV, UC_HOOK_INTR, UC_MODE_RISCV32
from unicorn import riscv_const as riscv
from unicorn.unicorn_py3.unicorn import Uc, UcError

from lumabus.emulator.esp32c3.block import WORD, InterruptMatrix

_CYCLE_NS = 6.25
_RESET_VECTOR = 0x40000000
_NOWHERE = 0xFFFFFFFE  # Unicorn wants an address to stop at
_SLICE = 4000  # instructions between two looks at the clock and the interrupts
_MASKED_SLICE = 100  # the same, while an interrupt waits for a critical section to end
_MIE, _MPIE, _MPP_MACHINE = 1 << 3, 1 << 7, 3 << 11  # in mstatus
_INTERRUPT = 1 << 31  # in mcause
_VECTOR_MODE = 3  # in mtvec
_WFI = (0x10500073).to_bytes(4, "little")
_UNCOMPRESSED = 3  # the low bits of an instruction of four bytes
_ILLEGAL_INSTRUCTION = 2
_SYSTEM_OPCODE = 0x73
_CSR_WRITE, _CSR_SET, _CSR_CLEAR, _CSR_IMMEDIATE = 1, 2, 3, 4  # in funct3
_CYCLE_COUNTERS = (0x7E2, 0x802)
_CYCLE_COUNTER_LOOK_NS = 1000  # time stands still within a slice, and busy waits need it to pass


class Cpu:
    """Map its memory through `unicorn` before the first step."""

    def __init__(self, clock: Any, matrix: InterruptMatrix) -> None:
        self.unicorn: Any = Uc(UC_ARCH_RISCV, UC_MODE_RISCV32)
        self.unicorn.hook_add(UC_HOOK_INTR, self._trap)
        self._clock = clock
        self._matrix = matrix
        self._pc = _RESET_VECTOR
        self._asleep = False
        self._cut_at: int | None = None
        self._csrs: defaultdict[int, int] = defaultdict(int)

    def step(self) -> None:
        """Take any interrupt, then run one slice, or sleep until the clock's next alarm."""
        count = _SLICE
        if self._matrix.raised and (number := self._matrix.pending()):
            self._asleep = False
            if self._interrupts_enabled():
                self._enter_interrupt(number)
            else:
                count = _MASKED_SLICE
        if self._asleep:
            self._clock.tick(self._clock.nanos_to_next_alarm)
        else:
            self._run(count)
            self._clock.tick(count * _CYCLE_NS)

    def notice_interrupts(self) -> None:
        """End the slice if the store that is under way has raised or unmasked an interrupt."""
        if self._matrix.raised and self._matrix.pending() and self._interrupts_enabled():
            self._cut_at = self.unicorn.reg_read(riscv.UC_RISCV_REG_PC)
            self.unicorn.emu_stop()

    def _run(self, count: int) -> None:
        core = self.unicorn
        self._cut_at = None
        try:
            core.emu_start(self._pc, _NOWHERE, count=count)
        except UcError as error:
            pc = core.reg_read(riscv.UC_RISCV_REG_PC)
            raise RuntimeError(f"the firmware crashed: {error} near {pc:#x}") from None
        self._pc = core.reg_read(riscv.UC_RISCV_REG_PC)
        if self._pc == self._cut_at:  # the store is done, but Unicorn is still on it
            self._pc += 4 if core.mem_read(self._pc, 1)[0] & _UNCOMPRESSED == _UNCOMPRESSED else 2
        try:
            self._asleep = core.mem_read(self._pc - len(_WFI), len(_WFI)) == _WFI
        except UcError:  # at the very start of a memory
            self._asleep = False

    def _interrupts_enabled(self) -> bool:
        return bool(self.unicorn.reg_read(riscv.UC_RISCV_REG_MSTATUS) & _MIE)

    def _enter_interrupt(self, number: int) -> None:
        core = self.unicorn
        status = core.reg_read(riscv.UC_RISCV_REG_MSTATUS)
        core.reg_write(riscv.UC_RISCV_REG_MEPC, self._pc)
        core.reg_write(riscv.UC_RISCV_REG_MCAUSE, _INTERRUPT | number)
        core.reg_write(riscv.UC_RISCV_REG_MSTATUS, status & ~_MIE | _MPIE | _MPP_MACHINE)
        self._pc = (core.reg_read(riscv.UC_RISCV_REG_MTVEC) & ~_VECTOR_MODE) + 4 * number

    def _trap(self, core: Any, cause: int, _: object) -> None:
        """Unicorn takes an access to one of Espressif's own CSRs for an illegal instruction."""
        pc = core.reg_read(riscv.UC_RISCV_REG_PC) - 4
        word = int.from_bytes(core.mem_read(pc, 4), "little")
        opcode, rd, funct3, rs1, csr = _fields(word, 7, 5, 3, 5, 12)
        operation = funct3 & ~_CSR_IMMEDIATE
        if cause != _ILLEGAL_INSTRUCTION or opcode != _SYSTEM_OPCODE or not operation:
            raise RuntimeError(f"the firmware crashed: exception {cause} at {pc:#x}")
        old = self._csrs[csr]
        if csr in _CYCLE_COUNTERS:
            self._clock.tick(_CYCLE_COUNTER_LOOK_NS)
            old = int(self._clock.nanos / _CYCLE_NS) & WORD
        operand = rs1 if funct3 & _CSR_IMMEDIATE else core.reg_read(riscv.UC_RISCV_REG_X0 + rs1)
        results = {_CSR_WRITE: operand, _CSR_SET: old | operand, _CSR_CLEAR: old & ~operand}
        self._csrs[csr] = results[operation]
        if rd:
            core.reg_write(riscv.UC_RISCV_REG_X0 + rd, old)


def _fields(word: int, *widths: int) -> list[int]:
    """Cut a word into fields, from its lowest bit up."""
    fields = []
    for width in widths:
        word, field = divmod(word, 1 << width)
        fields.append(field)
    return fields
