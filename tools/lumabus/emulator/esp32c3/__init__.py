"""An ESP32-C3 on Unicorn: enough of it to boot the mask ROM and the official MicroPython.

Its speed means nothing: each instruction takes one cycle at 160 MHz. It has no SPI2, no radio and
no pin interrupts. Registers go by their names in Espressif's headers.
"""

from collections.abc import Mapping
from pathlib import Path

from lumabus.emulator import firmware
from lumabus.emulator.base import Edge, EmulatedBoard
from lumabus.emulator.buses import I2cTarget, SpiDevice
from lumabus.emulator.drives import LittleFsDrive, contents
from lumabus.emulator.esp32c3.chip import Chip
from lumabus.emulator.esp32c3.uart import Uart
from lumabus.emulator.esp32c3.usb import UsbSerial
from lumabus.errors import LumabusError

_DRIVE = slice(0x200000, 0x400000)


class Esp32C3(EmulatedBoard):
    """`files` is a folder, or maps paths to contents. The console is the chip's own USB port.

    A socket with a bridge chip leads to UART 0: `attach_uart(0, 115200)`.
    """

    chip: Chip
    console: UsbSerial
    usb: UsbSerial

    def __init__(
        self, files: Mapping[str, bytes] | Path | None = None, image: Path | None = None
    ) -> None:
        image = image or firmware.require("esp32c3")
        self.chip = Chip(firmware.require("esp32c3-rom").read_bytes(), image.read_bytes())
        self.console = self.usb = self.chip.usb
        self._drive = LittleFsDrive(memoryview(self.chip.flash)[_DRIVE], page=128)
        self._drive.format(contents(files))

    @property
    def ports(self) -> list[UsbSerial]:
        return [self.console]

    def drive(self, pin: int, level: int | None) -> None:
        self.chip.gpio.drive(pin, level)

    def watch(self, pin: int, edge: Edge, idle: int = 0) -> None:
        self.chip.gpio.watch(pin, edge, idle)

    def attach_spi(self, index: int, device: SpiDevice) -> None:
        raise LumabusError("the emulated ESP32-C3 has no SPI: no LP3933, and no `spi` framer")

    def attach_i2c(self, index: int, target: I2cTarget, sda: int, scl: int) -> None:
        self.chip.i2c.target = target

    def attach_uart(self, index: int, baudrate: int) -> Uart:
        uart = self.chip.uarts[index]
        uart.baudrate = baudrate
        return uart
