"""An emulated Raspberry Pi Pico that runs the official firmware images, cycle by cycle.

Time passes only inside calls, so the same calls always give the same result.

Faster than a real board: no flash-cache misses, and no time for entering an interrupt, writing
flash or moving a DMA word. A NAKed USB packet takes no bus time. The SPI, I2C and UART blocks
reach their devices whichever pins they are given. The clock is always 125 MHz.
"""

from lumabus.emulator.bridge import serve
from lumabus.emulator.chip import EmulatorTimeoutError
from lumabus.emulator.pico import ExecError, Pico
from lumabus.emulator.usb_host import StallError
from lumabus.emulator.wiring import (
    Board,
    attach_board,
    attach_lp3933,
    attach_lp8545,
    attach_lv5239,
    attach_uart,
    watch,
)

__all__ = [
    "Board",
    "EmulatorTimeoutError",
    "ExecError",
    "Pico",
    "StallError",
    "attach_board",
    "attach_lp3933",
    "attach_lp8545",
    "attach_lv5239",
    "attach_uart",
    "serve",
    "watch",
]
