"""A `machine.UART`, with an optional RS-485 driver-enable pin."""

import machine

from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class UartLink:
    has_repl = False

    def __init__(self, settings: "dict[str, Any]") -> None:
        self._uart = machine.UART(
            settings["id"],
            baudrate=settings["baudrate"],
            tx=machine.Pin(settings["tx"]),
            rx=machine.Pin(settings["rx"]),
            rxbuf=settings["rx_buffer"],
            txbuf=256,
            timeout=0,
            timeout_char=12000 // settings["baudrate"] + 1,  # or an ESP32 interrupts for each byte
        )
        pin = settings["de"]
        self._enable = None if pin is None else machine.Pin(pin, machine.Pin.OUT, value=0)
        self._chunk = bytearray(512)

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        if self._enable and self._enable.value() and self._uart.txdone():
            self._enable.value(0)
        count = min(self._uart.any(), limit, len(self._chunk))
        if not count:
            return 0
        return copy(buffer, self._chunk, at, 0, self._uart.readinto(self._chunk, count) or 0)

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        # The ESP32 blocks on a write that does not fit, and cannot say how much would.
        if not self._uart.txdone():
            return 0
        if self._enable:
            self._enable.value(1)
        return self._uart.write(buffer[at : at + min(count, 128)]) or 0

    def close(self) -> None:
        pass
