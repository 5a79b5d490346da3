"""A `machine.UART`, with an optional RS-485 driver-enable pin."""

import machine

from controller import const
from controller.platform.memory import copy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CHUNK = const(512)
_LONGEST_WRITE = const(128)
_CHARACTER_BITS = const(12)


class UartLink:
    has_repl = False

    def __init__(self, settings: "dict[str, Any]") -> None:
        self._uart = machine.UART(
            settings["id"],
            baudrate=settings["baudrate"],
            tx=machine.Pin(settings["tx"]),
            rx=machine.Pin(settings["rx"]),
            rxbuf=settings["rx_buffer"],
            txbuf=2 * _LONGEST_WRITE,
            timeout=0,
            # Any shorter, and an ESP32 interrupts for each byte.
            timeout_char=_CHARACTER_BITS * 1000 // settings["baudrate"] + 1,
        )
        pin = settings["de"]
        self._enable = None if pin is None else machine.Pin(pin, machine.Pin.OUT, value=0)
        self._chunk = bytearray(_CHUNK)

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        if self._enable and self._enable.value() and self._uart.txdone():
            self._enable.value(0)
        limit = min(self._uart.any(), limit, _CHUNK)
        if not limit:
            return 0
        limit = self._uart.readinto(self._chunk, limit) or 0
        return copy(buffer, self._chunk, at, 0, limit)

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        # The ESP32 blocks on a write that does not fit, and cannot say how much would.
        if not self._uart.txdone():
            return 0
        if self._enable:
            self._enable.value(1)
        return self._uart.write(buffer[at : at + min(count, _LONGEST_WRITE)]) or 0

    def close(self) -> None:
        pass
