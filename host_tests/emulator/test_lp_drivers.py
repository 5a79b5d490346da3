"""The LP3933 and LP8545 drivers on the oldest runtimes, where floats have 24 bits or fewer."""

import pytest

from lumabus import boardfile, image
from lumabus.emulator import Pico, attach_lp3933, attach_lp8545
from lumabus.models import LP3933Model, LP8545Model

ON_MACHINE = """
from machine import I2C, SPI, Pin
spi, i2c = SPI(0, sck=18, mosi=19, miso=16), I2C(0, scl=9, sda=8)
ss, nrst, en = Pin(17, Pin.OUT, value=1), Pin(20, Pin.OUT), Pin(10, Pin.OUT)
"""
ON_BUSIO = """
import busio, digitalio
from board import *
spi, i2c = busio.SPI(GP18, GP19, GP16), busio.I2C(GP9, GP8)
ss, nrst, en = map(digitalio.DigitalInOut, (GP17, GP20, GP10))
"""
RUNTIMES = {
    "micropython": ("oldest_uf2", ON_MACHINE),
    "circuitpython": ("circuitpython_uf2", ON_BUSIO),
}
PROGRAM = """
from lp3933 import LP3933
from lp8545 import LP8545
a, b = LP3933(spi, ss, nrst), LP8545(i2c, en, r_iset_kohm=16)
a.boost_v, b.boost_limit_a, b.uvlo_v, b.led_fault_v = 4.1, 0.9, 2.7, 2.3
a.boost_v, b.boost_limit_a, b.uvlo_v, b.led_fault_v = 5.3, 2.5, 8.1, 5.3
a.wled_ma, a.g2_duty_percent, b.brightness, b.current_ma, b.vsync_hz = 25.5, 100, 50, 46.12, 58
print(a.present, b.source, b.pll_count, "%g %g" % (a.boost_v, b.brightness))
"""


@pytest.mark.parametrize(
    "runtime", ["micropython", pytest.param("circuitpython", marks=pytest.mark.circuitpython)]
)
def test_settings_reach_the_ends_of_their_ranges(request, runtime):
    uf2, setup = RUNTIMES[runtime]
    files = image.files(boardfile.load("pico") | {"runtime": runtime})
    drivers = {path: data for path, data in files.items() if path.startswith("lib/")}
    pico = Pico(drivers, request.getfixturevalue(uf2), timing="quick")
    lp3933, lp8545 = LP3933Model(lambda: pico.ns), LP8545Model(lambda: pico.ns)
    attach_lp3933(pico, lp3933)
    attach_lp8545(pico, lp8545)
    pico.usb.wait()
    assert pico.exec(setup + PROGRAM).split() == ["True", "register", "3316", "5.3", "50.2"]
    assert (lp3933.boost_v, lp3933.light()["wled"], lp3933.registers[0x2E]) == (5.3, 25.5, 15)
    assert lp8545.registers[:2] == b"\x80\x05"
    assert lp8545.registers[0xA0:0xA8] == bytes.fromhex("FF B5 AF FB 38 CF 67 A5")
