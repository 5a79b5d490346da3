"""Emulated boards that run the official firmware images: a Raspberry Pi Pico and an ESP32-C3.

Time passes only inside calls, so the same calls always give the same result. The SPI, I2C and UART
blocks reach their devices whichever pins they are given.

The Pico counts cycles, at 125 MHz. It is faster than a real one: no flash-cache misses, and no time
for entering an interrupt, writing flash or moving a DMA word. A NAKed USB packet takes no bus time.
The ESP32-C3's speed means nothing.
"""

from lumabus.emulator.base import EmulatedBoard, ExecError
from lumabus.emulator.booting import Running, boot
from lumabus.emulator.bridge import serve
from lumabus.emulator.esp32c3 import Esp32C3
from lumabus.emulator.pico import Pico
from lumabus.emulator.timeline import EmulatorTimeoutError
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
    "EmulatedBoard",
    "EmulatorTimeoutError",
    "Esp32C3",
    "ExecError",
    "Pico",
    "Running",
    "StallError",
    "attach_board",
    "attach_lp3933",
    "attach_lp8545",
    "attach_lv5239",
    "attach_uart",
    "boot",
    "serve",
    "watch",
]
