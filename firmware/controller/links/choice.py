"""The links that a board file asks for, on the runtime that this is running on."""

import sys

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from controller.links import Link

_CHIP_CHANNELS = const(24)

# Two links are faster for leaning on what MicroPython does not promise. They are used only with
# the releases that the tests run; any other gets the documented way.
TESTED_RELEASES = {"rp2": ((1, 25, 0, ""), (1, 28, 0, "")), "esp32": ((1, 28, 0, ""),)}


def open_links(config: "dict[str, Any] | None") -> "list[Link]":
    """The links of a board file, the REPL's first. With no board file there is only that one."""
    if sys.implementation.name == "circuitpython":
        from controller.links import circuitpython

        return circuitpython.open_links(config)
    release = getattr(sys.implementation, "version", None)
    tested = release in TESTED_RELEASES.get(sys.platform, ())
    from controller.links.console import ConsoleLink

    console = ConsoleLink(tested)
    links: list[Link] = [console]
    if sys.platform == "esp32":
        from controller.links.esp32 import StallGuard

        links = [StallGuard(console)]
    if config and config["links"]["usb"] and tested:
        from controller.links.usb_fast import FastUsbLink

        chips = sum(len(bus["addresses"]) for bus in config["lv5239"])
        links.append(FastUsbLink(_CHIP_CHANNELS * chips))
    elif config and config["links"]["usb"]:
        from controller.links.usb import UsbLink

        links.append(UsbLink())
    if config and config["links"]["uart"]:
        from controller.links.uart import UartLink

        links.append(UartLink(config["links"]["uart"]))
    return links
