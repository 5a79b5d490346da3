"""A second core for the RP2040, on Unicorn: many times faster, but it cannot count cycles.

It runs the firmware's own code, in slices, for as long as that only computes. rp2040py's core takes
over at any access to a pin or a peripheral, and for interrupts, sleep and machine code on the heap.
"""

from typing import Any

from rp2040py import sio
from unicorn import arm_const as arm
from unicorn import unicorn_const as const
from unicorn.unicorn_py3.unicorn import Uc, UcError

from lumabus.emulator.memory import share

# In instructions. How much of a cut slice was run is not known, so slices start short and grow.
_SHORTEST_SLICE, _LONGEST_SLICE = 250, 8000
_INSTRUCTION_NS = 12.5  # MicroPython's average
_FLASH, _SRAM, _TIMER, _SIO = 0x10000000, 0x20000000, 0x40054000, 0xD0000000
_FIRMWARE_SIZE = 0xA0000  # MicroPython's files begin here, and hold code that goes to the heap
_PAGE = 0x400
_CODE_SAMPLE = 64  # bytes
_NOWHERE = 0xFFFFFFFE  # Unicorn wants an address to stop at
_THUMB = 1
_THREAD_MODE = 0
_REGISTERS = (
    *range(arm.UC_ARM_REG_R0, arm.UC_ARM_REG_R12 + 1),
    *(arm.UC_ARM_REG_SP, arm.UC_ARM_REG_LR, arm.UC_ARM_REG_PC),
    *(arm.UC_ARM_REG_APSR_NZCV, arm.UC_ARM_REG_PRIMASK),
)
_NOT_PINS = range(sio.SPINLOCK_ST, sio.SPINLOCK31 + 1)  # the divider and the spinlocks


class QuickCore:
    def __init__(self, mcu: Any) -> None:
        self._mcu = mcu
        self._firmware = bytes(mcu.flash[:_FIRMWARE_SIZE])
        self._fixed_pages: dict[int, bool] = {}
        self._in_charge = False  # the registers here are the true ones
        self._slice = _SHORTEST_SLICE
        self._handing_over = False
        core = self._unicorn = Uc(const.UC_ARCH_ARM, const.UC_MODE_THUMB, arm.UC_CPU_ARM_CORTEX_M0)
        code = const.UC_PROT_READ | const.UC_PROT_EXEC
        share(core, 0, mcu.bootrom.cast("B"), code)
        share(core, _FLASH, mcu.flash, code)
        share(core, _SRAM, mcu.sram, const.UC_PROT_READ | const.UC_PROT_WRITE)
        core.mmio_map(_SIO, _PAGE, self._load_sio, None, self._store_sio, None)
        core.mmio_map(_TIMER, _PAGE, self._load_timer, None, self._hand_over, None)

    def run_slice(self) -> bool:
        """False if it is the exact core's turn, before the slice or in the middle of it."""
        exact = self._mcu.core
        if exact.pending_interrupts & exact.enabled_interrupts:
            return False
        if not self._in_charge:
            if exact.waiting or exact.current_mode != _THREAD_MODE or not self._is_fixed(exact.pc):
                return False
            state = (*exact.registers, exact.apsr, int(exact.pm))
            self._unicorn.reg_write_batch(list(zip(_REGISTERS, state, strict=True)))
            self._in_charge, self._slice = True, _SHORTEST_SLICE
        self._handing_over = False
        try:
            pc = self._unicorn.reg_read(arm.UC_ARM_REG_PC)
            self._unicorn.emu_start(pc | _THUMB, _NOWHERE, count=self._slice)
        except UcError:  # memory that it was not given, or an instruction that it leaves to us
            self._handing_over = True
        instructions = self._slice / 2 if self._handing_over else self._slice
        self._slice = min(2 * self._slice, _LONGEST_SLICE)
        self._mcu.clock.tick(instructions * _INSTRUCTION_NS)
        return not self._handing_over

    def hand_back(self) -> None:
        """Bring the exact core up to date."""
        if self._in_charge:
            exact = self._mcu.core
            *registers, exact.apsr, exact.pm = self._unicorn.reg_read_batch(_REGISTERS)
            for number, value in enumerate(registers):
                exact.registers[number] = value
            exact.event_registered = True  # Unicorn ignores SEV, and waking too often is allowed
            self._in_charge = False

    def _is_fixed(self, address: int) -> bool:
        """Unicorn would miss a rewrite by the other core. Code copied from flash never has one."""
        if address < _SRAM:
            return True
        page = address - address % _PAGE
        if page not in self._fixed_pages:
            code = self._mcu.sram[address - _SRAM :][:_CODE_SAMPLE]
            self._fixed_pages[page] = code in self._firmware
            if self._fixed_pages[page]:
                self._unicorn.mem_protect(page, _PAGE, const.UC_PROT_ALL)
        return self._fixed_pages[page]

    def _load_sio(self, _: object, offset: int, size: int, __: object) -> int:
        return int(self._mcu.read_uint32(_SIO + offset))

    def _store_sio(self, _: object, offset: int, size: int, value: int, __: object) -> None:
        if offset in _NOT_PINS:
            self._mcu.sio.write_uint32(offset, value)
        else:
            self._hand_over()

    def _load_timer(self, _: object, offset: int, size: int, __: object) -> int:
        return int(self._mcu.timer.read_uint32(offset))

    def _hand_over(self, *_: object) -> None:
        """Unicorn stops on the store that is under way, so the exact core makes it."""
        self._handing_over = True
        self._unicorn.emu_stop()
