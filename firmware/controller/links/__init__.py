"""Links carry bytes to and from a host, and never block."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    class Link(Protocol):
        has_repl: bool

        def read(self, buffer: bytearray, at: int, limit: int) -> int:
            """Put up to `limit` waiting bytes at `buffer[at]`, and return how many."""

        def write(self, buffer: bytearray, at: int, count: int) -> int:
            """Send what can go now of `count` bytes at `buffer[at]`, and return how many."""

        def close(self) -> None:
            """Let go of whatever a soft reset would not."""


def open_links(config: "dict[str, Any] | None") -> "list[Link]":
    """The links of a board file, the REPL's first. With no board file there is only that one."""
    if sys.implementation.name == "circuitpython":
        from controller.links import circuitpython

        return circuitpython.open_links(config)
    from controller.links.console import ConsoleLink

    links: list[Link] = [ConsoleLink()]
    if sys.platform == "esp32":
        from controller.links.esp32 import StallGuard

        links[0] = StallGuard(links[0])
    if config and config["links"]["usb"]:
        from controller.links.usb import UsbLink

        links.append(UsbLink(sum(24 * len(bus["addresses"]) for bus in config["lv5239"])))
    if config and config["links"]["uart"]:
        from controller.links.uart import UartLink

        links.append(UartLink(config["links"]["uart"]))
    return links
