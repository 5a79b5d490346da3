"""CircuitPython 8.2.6 and later."""

import sys
import time

import busio
import digitalio
import microcontroller
import storage
import supervisor

import lv5239
from controller.errors import Refused
from controller.platform import enttec_serial
from controller.platform.framers import ready_framer
from controller.platform.memory import free_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A part that is loaded at its first use must be compiled first, and that can take seconds.
_SHORTEST_WATCHDOG_MS = 4000


def gpio(number: "int | None") -> "Any":
    return None if number is None else getattr(microcontroller.pin, "GPIO%d" % number)  # type: ignore[attr-defined]


class _PatientI2C:
    """`busio.I2C` refuses a bus with no pull-ups, so it is made once a transfer finds them."""

    def __init__(self, scl: int, sda: int) -> None:
        self._pins = gpio(scl), gpio(sda)
        self._bus: Any = None

    def try_lock(self) -> "Any":
        if self._bus is None:
            try:
                self._bus = busio.I2C(*self._pins, frequency=400_000)
            except RuntimeError:
                raise OSError(19)  # ENODEV, as for a chip that does not answer
        return self._bus.try_lock()

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._bus, name)


class CircuitPython:
    name = "circuitpython"
    root = "/"

    def __init__(self) -> None:
        # A host writes to a mounted drive unasked, and each write would restart the firmware.
        supervisor.runtime.autoreload = False
        self.ticks_ms = supervisor.ticks_ms
        self._watchdog: Any = None

    def idle(self) -> None:
        time.sleep(0.001)

    def output(self, pin: int, level: int) -> digitalio.DigitalInOut:
        output = digitalio.DigitalInOut(gpio(pin))
        output.switch_to_output(value=bool(level))
        return output

    def input(self, pin: int) -> digitalio.DigitalInOut:
        sense = digitalio.DigitalInOut(gpio(pin))
        sense.switch_to_input(pull=digitalio.Pull.UP)
        return sense

    def spi(self, id: int, baudrate: int, sck: int, mosi: int, miso: "int | None") -> busio.SPI:
        """The pins choose the block, and the driver's `SPIDevice` sets the rate."""
        return busio.SPI(gpio(sck), gpio(mosi), gpio(miso))

    def i2c(self, id: int, scl: int, sda: int) -> _PatientI2C:
        return _PatientI2C(scl, sda)

    def framer(self, bus: "dict[str, Any]") -> "Any":
        if bus["framer"] != "pio":
            return ready_framer(self, bus)
        return lv5239.Rp2pioTwoWire(gpio(bus["sclk"]), gpio(bus["sdata"]), bit_rate=bus["bit_rate"])

    def claim_drive(self) -> None:
        """Take CIRCUITPY until the next reset, once the host lets go: two writers corrupt it."""
        if storage.getmount("/").readonly:
            try:
                storage.remount("/", readonly=False)
            except RuntimeError:
                raise Refused("storage", "the filesystem is read-only; eject CIRCUITPY and retry")

    def start_watchdog(self, timeout_ms: int) -> None:
        from watchdog import WatchDogMode

        self._watchdog = microcontroller.watchdog
        self._watchdog.timeout = max(timeout_ms, _SHORTEST_WATCHDOG_MS) / 1000
        if self._watchdog.mode != WatchDogMode.RESET:
            self._watchdog.mode = WatchDogMode.RESET

    def feed_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.feed()

    def reset_cause(self) -> str:
        reason = str(microcontroller.cpu.reset_reason).split(".")[-1].lower()
        return "power" if reason == "power_on" else reason

    def serial_number(self) -> bytes:
        return enttec_serial(microcontroller.cpu.uid)

    def heap_free(self) -> int:
        return free_bytes()

    def close(self, handover: bytes) -> None:
        if not self._watchdog:
            return
        if sys.implementation.version[0] >= 9:
            self._watchdog.mode = None
        else:
            # Only a reset stops the watchdog of version 8. Safe mode comes up at the REPL.
            microcontroller.on_next_reset(microcontroller.RunMode.SAFE_MODE)
            microcontroller.reset()
