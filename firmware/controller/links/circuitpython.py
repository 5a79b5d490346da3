"""CircuitPython's serial ports: `usb_cdc.Serial` and `busio.UART`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class SerialLink:
    """`port` must have timeouts of 0. It is written `burst` bytes at a time."""

    has_repl = False  # CircuitPython watches its own console for Ctrl-C

    def __init__(self, port: "Any", burst: int) -> None:
        self._port = port
        self._burst = burst

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        if not self._port.in_waiting:  # an idle pass must not allocate
            return 0
        return self._port.readinto(memoryview(buffer)[at : at + limit]) or 0

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        return self._port.write(memoryview(buffer)[at : at + min(count, self._burst)]) or 0
