"""Read board.cfg and put the parts together."""

import sys

from controller.links import open_links
from controller.loop import Controller


def run() -> None:
    """Run the firmware on this board."""
    if sys.implementation.name == "circuitpython":
        from controller.platform.circuitpython import CircuitPython as Runtime
    elif sys.platform == "esp32":
        from controller.platform.esp32 import Esp32 as Runtime
    else:
        from controller.platform.rp2 import Rp2 as Runtime
    Controller(Runtime(), open_links).run()
