import subprocess
import sys

import pytest

from lumabus.fakes import I2C, SPI, Pin, wire_lp3933, wire_lp8545, wire_lv5239
from lumabus.models import DatasheetViolation, TimingViolation


def test_imports_without_blinka_or_the_drivers():
    blocked = ["digitalio", "adafruit_blinka", "lv5239", "lp3933", "lp8545", "regfield"]
    script = f"import sys; sys.modules.update(dict.fromkeys({blocked})); import lumabus.fakes"
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_pin_reports_every_way_of_writing():
    levels = []
    pin = Pin(levels.append)
    pin.init(Pin.OUT, value=1)
    pin(False)
    pin.value(5)
    pin.off()
    pin.on()
    assert (levels, pin(), pin.value()) == ([1, 0, 1, 0, 1], 1, 1)


def test_lv5239_by_spi_and_by_pins():
    wires = wire_lv5239([1], three_wire=True)
    wires.sden(1)
    wires.spi.write(b"\x82\x06\x11")
    for bit in "00100010":
        wires.sdata(int(bit))
        wires.sclk(1)
        wires.sclk(0)
    assert wires.model.duties()[:2] == b"\x11\x22"
    wires.reset(1)
    assert wires.model.duties() == bytes(24)


def test_lp3933_by_spi():
    wires, answer = wire_lp3933(), bytearray(2)
    wires.ss(0)
    wires.spi.write_readinto(b"\x1a\x00", answer)
    assert answer == b"\xff\x3f"
    wires.nrst(0)
    assert wires.model.mode == "reset"


@pytest.mark.parametrize(("wire", "limit"), [(wire_lv5239, 5_000_000), (wire_lp3933, 13_000_000)])
def test_spi_rate_limit(wire, limit):
    spi = wire().spi
    spi.init(limit)
    spi.write(b"\xff")
    spi.init(baudrate=limit + 1)
    with pytest.raises(TimingViolation, match=str(limit)):
        spi.write(b"\xff")


@pytest.mark.parametrize("wire", [wire_lv5239, wire_lp3933])
@pytest.mark.parametrize(
    "setting", [{"polarity": 1}, {"phase": 1}, {"bits": 9}, {"firstbit": SPI.LSB}]
)
def test_spi_mode(wire, setting):
    with pytest.raises(DatasheetViolation, match="mode 0"):
        SPI(wire().model, **setting).write(b"\xff")


def test_lp8545_by_i2c():
    wires, answer = wire_lp8545(enabled=False), bytearray(2)
    assert (wires.en(), wires.i2c.scan()) == (0, [])
    wires.en(1)
    assert wires.i2c.scan() == [0x2C]
    wires.i2c.writeto_mem(0x2C, 0x01, b"\x05")
    wires.clock.advance(2)
    wires.i2c.readfrom_mem_into(0x2C, 0xA0, answer)
    assert (answer, wires.fault()) == (b"\x7f\xb5", 1)
    wires.model.inject("ocp")
    assert wires.fault() == 0


def test_i2c_rate_limit():
    with pytest.raises(TimingViolation, match="400000"):
        I2C(wire_lp8545().model, freq=400_001).readfrom(0x2C, 1)


def test_absent_chips():
    assert SPI().read(2) == b"\xff\xff"
    unplugged = wire_lp8545()
    unplugged.model.connected = False
    for i2c, address in [(I2C(), 0x2C), (wire_lp8545().i2c, 0x2D), (unplugged.i2c, 0x2C)]:
        with pytest.raises(OSError, match="acknowledge"):
            i2c.writeto(address, b"\0")
