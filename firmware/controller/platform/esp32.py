"""MicroPython on an ESP32, ESP32-S2, -S3 or -C3."""

import os

import machine

from controller.platform.micropython import MicroPython

# `machine.WDT` cannot be stopped, but a second one replaces the timeout. ESP-IDF counts half
# milliseconds in 32 bits and doubles them for its last stage, so this is near the most: 11 days.
_DEFUSED_MS = 1_000_000_000

_CAUSES = {
    machine.PWRON_RESET: "power",  # also a brown-out, and the EN pin
    machine.WDT_RESET: "watchdog",
    machine.HARD_RESET: "software",  # also a crash
    machine.SOFT_RESET: "software",
    machine.DEEPSLEEP_RESET: "deep_sleep",
}


class Esp32(MicroPython):
    """`machine.idle` only yields here. A real sleep takes 10 ms, in which a console loses bytes."""

    def i2c(self, id: int, scl: int, sda: int) -> machine.I2C:
        # ESP-IDF's newer driver rounds the timeout down to whole 10 ms ticks.
        return machine.I2C(
            id, scl=machine.Pin(scl), sda=machine.Pin(sda), freq=400_000, timeout=20_000
        )

    def reset_cause(self) -> str:
        return _CAUSES.get(machine.reset_cause(), "unknown")

    def stop_watchdog(self) -> None:
        machine.WDT(timeout=_DEFUSED_MS).feed()

    def close(self, handover: bytes) -> None:
        super().close(handover)
        if handover:
            os.dupterm_notify(None)  # the REPL of 1.25 does not look at the terminal by itself
