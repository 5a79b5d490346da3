"""The ESP32-C3 itself: where its memories and blocks lie, and how it resets."""

from collections import defaultdict

from rp2040py.clock.simulation_clock import SimulationClock
from unicorn import UC_PROT_ALL, UC_PROT_EXEC, UC_PROT_READ, UC_PROT_WRITE

from lumabus.emulator.esp32c3 import flash, system
from lumabus.emulator.esp32c3.block import WORD, Block, InterruptMatrix
from lumabus.emulator.esp32c3.cpu import Cpu
from lumabus.emulator.esp32c3.gpio import Gpio, IoMux
from lumabus.emulator.esp32c3.i2c import I2c
from lumabus.emulator.esp32c3.timers import SystemTimer, TimerGroup
from lumabus.emulator.esp32c3.uart import Uart
from lumabus.emulator.esp32c3.usb import UsbSerial
from lumabus.emulator.memory import share
from lumabus.emulator.timeline import Timeline

_BLOCKS = range(0x60000000, 0x600D1000, 0x1000)
_ROM_SIZE, _ROM_DATA = 0x60000, 0x40000
_SRAM_SIZE, _SRAM_DATA = 0x64000, 0x4000
_RTC_RAM_SIZE = 0x2000


class Chip(Timeline):
    def __init__(self, rom: bytes, image: bytes) -> None:
        clock = SimulationClock()
        super().__init__(clock)
        self.flash = bytearray(image.ljust(flash.SIZE, b"\xff"))
        self._rom = bytearray(rom.ljust(_ROM_SIZE, b"\0"))
        self._sram, self._rtc_ram = bytearray(_SRAM_SIZE), bytearray(_RTC_RAM_SIZE)
        self._window = bytearray(flash.Mmu.PAGE * flash.Mmu.PAGES)

        matrix = self._matrix = InterruptMatrix()
        self.uarts = [Uart(self, matrix, source=21), Uart(self, matrix, source=22)]
        self.usb = UsbSerial(self, matrix, source=26)
        self.i2c = I2c(clock, matrix, source=29)
        pads = IoMux()
        self.gpio = Gpio(clock, pads)
        self._rtc = system.Rtc(clock)
        self._system = system.System(matrix, first_source=50)
        self._blocks: defaultdict[int, Block] = defaultdict(Block)  # any other acts as RAM
        self._blocks |= {
            0x60000000: self.uarts[0],
            0x60002000: flash.FlashSpi(self.flash),
            0x60004000: self.gpio,
            0x60008000: self._rtc,
            0x60009000: pads,
            0x6000E000: system.analog_bus(),
            0x60010000: self.uarts[1],
            0x60013000: self.i2c,
            0x6001F000: TimerGroup(clock, matrix, source=33),
            0x60020000: TimerGroup(clock, matrix, source=35),
            0x60023000: SystemTimer(clock, matrix, first_source=37),
            0x60026000: system.Syscon(),
            0x6003B000: system.Sha(),
            0x60040000: system.adc(),
            0x60043000: self.usb,
            0x600C0000: self._system,
            0x600C2000: matrix,
            0x600C4000: flash.Cache(),
            0x600C5000: flash.Mmu(self.flash, self._window),
        }
        self._cpu = self._new_cpu()

    def power_cycle(self) -> None:
        for memory in self._sram, self._rtc_ram:
            memory[:] = bytes(len(memory))
        self._rtc.reset_cause = system.POWER_ON
        self._reset()

    def _execute(self) -> None:
        while not self.stopped:
            self._cpu.step()
            if self._rtc.reset_wanted:
                self._reset()

    def _reset(self) -> None:
        for block in self._blocks.values():
            block.reset()
        self._cpu = self._new_cpu()
        self._announce_reset()

    def _new_cpu(self) -> Cpu:
        """Most memories appear twice: on the bus for code, and on the bus for data."""
        cpu = Cpu(self.clock, self._matrix)
        code = UC_PROT_READ | UC_PROT_EXEC
        for address, memory, access in (
            (0x40000000, self._rom, code),
            (0x3FF00000, memoryview(self._rom)[_ROM_DATA:], UC_PROT_READ),
            (0x4037C000, self._sram, UC_PROT_ALL),
            (0x3FC80000, memoryview(self._sram)[_SRAM_DATA:], UC_PROT_READ | UC_PROT_WRITE),
            (0x42000000, self._window, code),
            (0x3C000000, self._window, UC_PROT_READ),
            (0x50000000, self._rtc_ram, UC_PROT_ALL),
        ):
            share(cpu.unicorn, address, memory, access)
        size = _BLOCKS.stop - _BLOCKS.start
        cpu.unicorn.mmio_map(_BLOCKS.start, size, self._load, None, self._store, None)
        return cpu

    def _load(self, _: object, at: int, size: int, __: object) -> int:
        offset, byte = at % _BLOCKS.step, at % 4
        return self._blocks[_BLOCKS.start + at - offset].load(offset - byte) >> 8 * byte

    def _store(self, _: object, at: int, size: int, value: int, __: object) -> None:
        offset, byte = at % _BLOCKS.step, at % 4
        block = self._blocks[_BLOCKS.start + at - offset]
        block.store(offset - byte, value << 8 * byte & WORD)
        if block is self._matrix or block is self._system:
            self._cpu.notice_interrupts()
