"""The runtime of the board that this is running on."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.platform import Runtime


def this_runtime() -> "Runtime":
    if sys.implementation.name == "circuitpython":
        from controller.platform.circuitpython import CircuitPython

        return CircuitPython()
    if sys.platform == "esp32":
        from controller.platform.esp32 import Esp32

        return Esp32()
    from controller.platform.rp2 import Rp2

    return Rp2()
