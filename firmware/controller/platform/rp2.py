"""MicroPython on an RP2040 or RP2350."""

import select
import sys

import machine

from controller.platform.micropython import MicroPython

# From the pico-sdk. `machine.WDT` cannot be stopped, but the hardware can.
_WATCHDOG = 0x400D8000 if "RP2350" in sys.implementation._machine else 0x40058000
_CLEAR_BITS = 0x3000
_ENABLE = 1 << 30
_SCRATCH4 = 0x1C
_WAS_ENABLED = 0x6AB73121


class Rp2(MicroPython):
    def __init__(self) -> None:
        super().__init__()
        self._console = select.poll()
        self._console.register(sys.stdin, select.POLLIN)
        # `machine.reset()` uses the watchdog too, but clears the word that starting it leaves.
        self._cause = "power"
        if machine.reset_cause() == machine.WDT_RESET:
            timed_out = machine.mem32[_WATCHDOG + _SCRATCH4] == _WAS_ENABLED
            self._cause = "watchdog" if timed_out else "software"

    def idle(self) -> None:
        self._console.ipoll(1)  # a millisecond, or until a byte comes; `machine.idle()` never waits

    def reset_cause(self) -> str:
        return self._cause

    def stop_watchdog(self) -> None:
        machine.mem32[_WATCHDOG + _CLEAR_BITS] = _ENABLE
