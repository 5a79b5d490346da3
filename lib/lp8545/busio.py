"""A `busio.I2C` behind the two calls of `machine.I2C` that the driver makes."""

from adafruit_bus_device.i2c_device import I2CDevice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Bus:
    def __init__(self, i2c: "Any", address: int) -> None:
        self._device = I2CDevice(i2c, address, probe=False)  # the chip is silent while EN is low
        self._register = bytearray(1)
        self._word = bytearray(2)

    def readfrom_mem_into(self, _: int, register: int, buffer: bytearray) -> None:
        self._register[0] = register
        with self._device as device:
            try:
                device.write_then_readinto(self._register, buffer)
            except AttributeError:  # Blinka's generic MicroPython back end has no repeated START
                device.write(self._register)
                device.readinto(buffer)

    def writeto_mem(self, _: int, register: int, buffer: bytearray) -> None:
        self._word[0] = register
        self._word[1] = buffer[0]
        with self._device as device:
            device.write(self._word)
