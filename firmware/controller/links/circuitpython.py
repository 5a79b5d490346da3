"""CircuitPython's serial ports: `usb_cdc.Serial` and `busio.UART`."""

import busio
import usb_cdc

from controller.platform.circuitpython import gpio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.links import Link


class SerialLink:
    """`port` must have timeouts of 0."""

    has_repl = False  # CircuitPython watches its own console for Ctrl-C

    def __init__(self, port: "Any", longest_write: int) -> None:
        self._port = port
        self._longest_write = longest_write

    def read(self, buffer: bytearray, at: int, limit: int) -> int:
        if not self._port.in_waiting:  # an idle pass must not allocate
            return 0
        return self._port.readinto(memoryview(buffer)[at : at + limit]) or 0

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        return self._port.write(memoryview(buffer)[at : at + min(count, self._longest_write)]) or 0

    def close(self) -> None:
        pass


class UsbSerialLink(SerialLink):
    def follow(self, buffer: bytearray, at: int, limit: int) -> int:
        """One read gives only what the port's own small buffer holds."""
        total = 0
        while total < limit:
            count = self.read(buffer, at + total, limit - total)
            if not count:
                break
            total += count
        return total


def open_links(config: "dict[str, Any] | None") -> "list[Link]":
    # There is no data port until boot.py has run, at the first hard reset after installing.
    usb: Any = usb_cdc.data or usb_cdc.console
    usb.timeout = usb.write_timeout = 0
    links: list[Link] = [UsbSerialLink(usb, 256)]
    settings = config and config["links"]["uart"]
    if settings:
        uart = busio.UART(  # type: ignore[call-arg]
            gpio(settings["tx"]),
            gpio(settings["rx"]),
            baudrate=settings["baudrate"],
            receiver_buffer_size=settings["rx_buffer"],
            rs485_dir=gpio(settings["de"]),
            timeout=0,
        )
        # Its writes wait for the wire, so each gets about 2 ms of it.
        links.append(SerialLink(uart, settings["baudrate"] // 5000 or 1))
    return links
