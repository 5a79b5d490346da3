"""The RP2040 itself: rp2040py with our corrections, run synchronously."""

import logging
import operator
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.rp2040 import RP2040

from lumabus.emulator.peripherals import I2c, Sio, Timer, Watchdog
from lumabus.emulator.pio import Pio
from lumabus.emulator.usb_device import UsbDevice

_LOOK_NS = 100_000  # how often run_until tries its predicate
_FROM_USB_PLL = 2
_BUS_ACCESSES = [f"{way}_uint{bits}" for way in ("read", "write") for bits in (8, 16, 32)]
_log = logging.getLogger(__name__)


class EmulatorTimeoutError(TimeoutError):
    """Something did not happen within its limit of emulated time."""


class _Logger:
    """rp2040py remarks on every register that it lacks, hundreds of times in a boot."""

    def debug(self, component: str, message: str) -> None:
        _log.debug("%s: %s", component, message)

    info = warning = debug

    def error(self, component: str, message: str) -> None:
        raise RuntimeError(f"{component}: {message}")


class Chip:
    """Also what rp2040py's loop takes for a simulator: `rp2040`, `clock` and `stopped`."""

    def __init__(self, uf2: Path) -> None:
        mcu: Any = RP2040()
        self.rp2040, self.clock, self.stopped = mcu, mcu.clock, True
        self.resets = 0
        self.on_reset: list[Callable[[], object]] = []
        self._stop_alarm = self.clock.create_alarm(self.pause)
        mcu.simulator = self
        mcu.logger = _Logger()
        mcu.on_break = self._crash
        mcu.core.bl_taken = operator.is_  # called at each BL: any built-in beats a lambda
        for name in _BUS_ACCESSES:  # the core looks one up for each access: bind them only once
            setattr(mcu, name, getattr(mcu, name))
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
    def ns(self) -> int:
        return int(self.clock.nanos)

    @property
    def peripheral_hz(self) -> int:
        """clk_peri, which MicroPython takes from the USB PLL. rp2040py assumes clk_sys."""
        return 48_000_000 if self.rp2040.clocks.peri_ctrl >> 5 & 7 == _FROM_USB_PLL else 125_000_000

    def pause(self) -> None:
        """Have run_until try its predicate now."""
        self.stopped = True

    def run(self, ms: float) -> None:
        end = self.ns + round(ms * 1e6)
        while self.ns < end:
            self._run_at_most(end - self.ns)

    def run_until(self, predicate: Callable[[], object], timeout_ms: float, what: str) -> None:
        end = self.ns + round(timeout_ms * 1e6)
        while not predicate():
            if self.ns >= end:
                raise EmulatorTimeoutError(f"waited {timeout_ms:g} emulated ms for {what}")
            self._run_at_most(end - self.ns)

    def power_cycle(self) -> None:
        self.rp2040.watchdog.reset()
        self.rp2040.sram[:] = bytes(len(self.rp2040.sram))
        self._reset()

    def _run_at_most(self, ns: int) -> None:
        core = self.rp2040.core
        if core.waiting and core.check_for_interrupts():
            core.waiting = False  # rp2040py's WFI sleeps through one that is pending but masked
        self._stop_alarm.schedule(min(ns, _LOOK_NS))
        self.stopped = False
        while not self.stopped:  # a batch also ends by the wall clock, which must not show
            execute_batch(self, 1)  # type: ignore[arg-type]

    def _reset(self) -> None:
        mcu = self.rp2040
        for channel in mcu.dma.channels:
            channel.abort()  # rp2040py leaves BUSY set
        mcu.reset(preserve_flash=True)
        for pio in self._pios:
            pio.reset()
        mcu.leave_reset()
        self.resets += 1
        for listener in self.on_reset:
            listener()

    def _crash(self, code: int) -> None:
        raise RuntimeError(f"the firmware crashed: breakpoint at {self.rp2040.core.pc - 2:#x}")
