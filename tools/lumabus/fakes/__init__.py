"""Fake pins, buses and time, for testing lighting code on a host against the chip models.

    wires = wire_lv5239(addresses=[0, 1])
    pixels = LV5239(PinTwoWire(wires.sclk, wires.sdata), addresses=[0, 1])
    pixels[0] = (255, 128, 0)
    pixels.show()
    assert wires.model.duties()[:3] == bytes([255, 128, 0])

These are shaped like MicroPython's `machine`. `lumabus.fakes.blinka` has CircuitPython's shapes.
"""

from .clock import Clock
from .machine import I2C, SPI, Pin
from .wiring import wire_lp3933, wire_lp8545, wire_lv5239

__all__ = ["I2C", "SPI", "Clock", "Pin", "wire_lp3933", "wire_lp8545", "wire_lv5239"]
