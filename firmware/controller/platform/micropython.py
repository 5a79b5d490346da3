"""What all MicroPython ports share."""

import io
import os
import time

import machine
import micropython

import lv5239
from controller.platform import enttec_serial
from controller.platform.memory import free_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Keys(io.IOBase):
    """A terminal that types into the REPL what the firmware had already read, then gives way."""

    def __init__(self, keys: bytes) -> None:
        self._keys = keys
        self._users_terminal = os.dupterm(self)

    def readinto(self, buffer: bytearray) -> int:
        buffer[0], self._keys = self._keys[0], self._keys[1:]
        if not self._keys:
            os.dupterm(self._users_terminal)
        return 1

    def write(self, data: bytes) -> int:
        return len(data)

    def ioctl(self, request: int, argument: int) -> int:
        return 0


class MicroPython:
    """A port adds `reset_cause` and `stop_watchdog`."""

    name = "micropython"
    root = "/"

    def __init__(self) -> None:
        micropython.kbd_intr(-1)  # a frame may hold 03h
        self.ticks_ms = time.ticks_ms
        self._watchdog: machine.WDT | None = None

    def idle(self) -> None:
        machine.idle()

    def output(self, pin: int, level: int) -> machine.Pin:
        return machine.Pin(pin, machine.Pin.OUT, value=level)

    def input(self, pin: int) -> machine.Pin:
        return machine.Pin(pin, machine.Pin.IN, machine.Pin.PULL_UP)

    def spi(self, id: int, baudrate: int, sck: int, mosi: int, miso: "int | None") -> machine.SPI:
        into = None if miso is None else machine.Pin(miso)
        return machine.SPI(id, baudrate, sck=machine.Pin(sck), mosi=machine.Pin(mosi), miso=into)

    def i2c(self, id: int, scl: int, sda: int) -> machine.I2C:
        # The short timeout keeps a stuck bus from stalling the loop.
        return machine.I2C(
            id, scl=machine.Pin(scl), sda=machine.Pin(sda), freq=400_000, timeout=2000
        )

    def framer(self, bus: "dict[str, Any]") -> "Any":
        kind, sclk, sdata, rate = bus["framer"], bus["sclk"], bus["sdata"], bus["bit_rate"]
        if kind == "viper":
            return lv5239.ViperTwoWire(sclk, sdata, bit_rate=rate)
        if kind == "pio":
            return lv5239.PioTwoWire(sclk, sdata, bit_rate=rate)
        from controller.platform.framers import ready_framer

        return ready_framer(self, bus)

    def claim_drive(self) -> None:
        """The filesystem is always the firmware's to write."""

    def start_watchdog(self, timeout_ms: int) -> None:
        self._watchdog = machine.WDT(timeout=timeout_ms)

    def feed_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.feed()

    def stop_watchdog(self) -> None:
        raise NotImplementedError

    def serial_number(self) -> bytes:
        return enttec_serial(machine.unique_id())

    def heap_free(self) -> int:
        return free_bytes()

    def close(self, handover: bytes) -> None:
        if self._watchdog:
            self.stop_watchdog()
        if handover:
            _Keys(handover)
        micropython.kbd_intr(3)
