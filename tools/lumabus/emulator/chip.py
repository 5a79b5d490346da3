"""The RP2040 itself: rp2040py with our corrections, run synchronously."""

import logging
import operator
from pathlib import Path
from typing import Any, Literal, get_args

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.rp2040 import RP2040

from lumabus.emulator.cache import FlashCache
from lumabus.emulator.peripherals import I2c, Sio, Timer, Watchdog
from lumabus.emulator.pio import Pio
from lumabus.emulator.quick import QuickCore
from lumabus.emulator.timeline import EmulatorTimeoutError as EmulatorTimeoutError
from lumabus.emulator.timeline import Timeline
from lumabus.emulator.usb_device import UsbDevice

_FROM_USB_PLL = 2
_EXACT_TURN_NS = 25_000  # before the quick core is tried again
_READS = ("read_uint8", "read_uint16", "read_uint32")
_WRITES = ("write_uint8", "write_uint16", "write_uint32")
_log = logging.getLogger(__name__)

Timing = Literal["exact", "quick", "estimate"]


class _Logger:
    """rp2040py remarks on every register that it lacks, hundreds of times in a boot."""

    def debug(self, component: str, message: str) -> None:
        _log.debug("%s: %s", component, message)

    info = warning = debug

    def error(self, component: str, message: str) -> None:
        raise RuntimeError(f"{component}: {message}")


class Chip(Timeline):
    """Also what rp2040py's loop takes for a simulator: `rp2040`, `clock` and `stopped`."""

    def __init__(self, uf2: Path) -> None:
        mcu: Any = RP2040()
        super().__init__(mcu.clock)
        self.rp2040 = mcu
        self._quick_core: QuickCore | None = None
        self._turn_alarm = self.clock.create_alarm(self.pause)
        mcu.simulator = self
        mcu.logger = _Logger()
        mcu.on_break = self._crash
        mcu.core.bl_taken = operator.is_  # called at each BL: any built-in beats a lambda
        self._bus = {name: getattr(mcu, name) for name in (*_READS, *_WRITES)}
        self.timing = "exact"
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(uf2, mcu)

        self.usb = mcu.usb_ctrl = UsbDevice(mcu)
        self._pios = [Pio(mcu, 0), Pio(mcu, 1)]
        mcu.sio = Sio(mcu)
        mcu.i2c = [I2c(mcu, block.name, block.irq) for block in mcu.i2c]
        mcu.timer = Timer(mcu, "TIMER")
        mcu.watchdog = Watchdog(mcu, self._reset)
        mcu.peripherals |= {
            0x40044: mcu.i2c[0],
            0x40048: mcu.i2c[1],
            0x40054: mcu.timer,
            0x40058: mcu.watchdog,
            0x50110: self.usb,
            0x50200: self._pios[0],
            0x50300: self._pios[1],
        }
        mcu.leave_reset()

    @property
    def timing(self) -> Timing:
        return self._timing

    @timing.setter
    def timing(self, timing: Timing) -> None:
        if timing not in get_args(Timing):
            raise ValueError(f"timing is {timing!r}; choose from {', '.join(get_args(Timing))}")
        self._timing = timing
        if self._quick_core:
            self._quick_core.hand_back()
        self._quick_core = QuickCore(self.rp2040) if timing == "quick" else None
        # The core looks up a method for each access. Bound beforehand, that takes half the time.
        vars(self.rp2040).update(self._bus)
        if timing == "estimate":
            cache = FlashCache(self.clock)
            vars(self.rp2040).update({name: cache.before(self._bus[name]) for name in _READS})

    @property
    def peripheral_hz(self) -> int:
        """clk_peri, which MicroPython takes from the USB PLL. rp2040py assumes clk_sys."""
        return 48_000_000 if self.rp2040.clocks.peri_ctrl >> 5 & 7 == _FROM_USB_PLL else 125_000_000

    def power_cycle(self) -> None:
        self.rp2040.watchdog.reset()
        self.rp2040.sram[:] = bytes(len(self.rp2040.sram))
        self._reset()

    def _execute(self) -> None:
        core = self.rp2040.core
        if core.waiting and core.check_for_interrupts():
            core.waiting = False  # rp2040py's WFI sleeps through one that is pending but masked
        if self._quick_core:
            if self._quick_core.run_slice():
                return
            self._quick_core.hand_back()
            if not core.waiting:
                self._turn_alarm.schedule(_EXACT_TURN_NS)
        while not self.stopped:  # a batch also ends by the wall clock, which must not show
            execute_batch(self, 1)  # type: ignore[arg-type]

    def _reset(self) -> None:
        mcu = self.rp2040
        if self._quick_core:
            self._quick_core.hand_back()
        for channel in mcu.dma.channels:
            channel.abort()  # rp2040py leaves BUSY set
        mcu.reset(preserve_flash=True)
        for pio in self._pios:
            pio.reset()
        mcu.leave_reset()
        self._announce_reset()

    def _crash(self, code: int) -> None:
        raise RuntimeError(f"the firmware crashed: breakpoint at {self.rp2040.core.pc - 2:#x}")
