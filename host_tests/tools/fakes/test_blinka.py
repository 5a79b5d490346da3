"""The fakes under the real `digitalio` and `adafruit_bus_device`."""

from importlib import import_module

import pytest

from lumabus.fakes import blinka
from lumabus.models import TimingViolation

# After the fakes, which tell Blinka that this host has no pins of its own.
SPIDevice = import_module("adafruit_bus_device.spi_device").SPIDevice
I2CDevice = import_module("adafruit_bus_device.i2c_device").I2CDevice


def test_pins_are_blinkas_own_and_start_as_inputs():
    wires = blinka.wire_lv5239()
    assert type(wires.sclk) is import_module("digitalio").DigitalInOut
    with pytest.raises(AttributeError, match="Not an output"):
        wires.sclk.value = True
    wires.sclk.switch_to_output()
    wires.sclk.value = True
    assert wires.model.bits == 1


def test_lv5239_through_spi_device():
    wires = blinka.wire_lv5239([1], three_wire=True)
    with SPIDevice(wires.spi, wires.sden, cs_active_value=True) as spi:
        spi.write(b"?\x82\x06\xff?", start=1, end=4)
    assert list(wires.model.writes) == [(1, 6, b"\xff")]


def test_lp3933_through_spi_device():
    wires, answer = blinka.wire_lp3933(), bytearray(4)
    device = SPIDevice(wires.spi, wires.ss, baudrate=13_000_000)
    with device as spi:
        spi.write_readinto(b"\x1a\x00", answer, in_end=2)
    with device as spi:
        spi.write(b"\x1a")
        spi.readinto(answer, start=3)
    assert (answer, wires.spi.frequency) == (b"\xff\x3f\x00\x3f", 13_000_000)
    device.baudrate += 1
    with pytest.raises(TimingViolation), device as spi:
        spi.write(b"\x1a\x00")


def test_lp8545_through_i2c_device():
    wires, buffer = blinka.wire_lp8545(), bytearray(b"\x03\x00")
    with I2CDevice(wires.i2c, 0x2C) as i2c:
        i2c.write(b"\x00\x80")
        i2c.write_then_readinto(buffer, buffer, out_end=1, in_start=1)
    assert (buffer, wires.model.registers[0], wires.fault.value) == (b"\x03\xfc", 0x80, True)
    wires.en.switch_to_output(False)
    with pytest.raises(ValueError, match="No I2C device"):
        I2CDevice(wires.i2c, 0x2C)


def test_buses_need_their_lock():
    spi, i2c = blinka.wire_lv5239().spi, blinka.wire_lp8545().i2c
    for use in (lambda: spi.write(b"\xff"), spi.configure, i2c.scan):
        with pytest.raises(RuntimeError, match="lock"):
            use()
    assert (i2c.try_lock(), i2c.try_lock(), i2c.scan()) == (True, False, [0x2C])
