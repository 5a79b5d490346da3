"""Fade a backlight up in steps, and report any fault."""

import time

from machine import I2C, Pin

from lp8545 import LP8545

i2c = I2C(0, sda=Pin(8), scl=Pin(9), freq=400_000)
chip = LP8545(i2c, en=Pin(10, Pin.OUT), fault=Pin(11, Pin.IN, Pin.PULL_UP), r_iset_kohm=16)

chip.current_ma = 20
chip.slope_ms = 300
for percent in (10, 40, 100):
    chip.brightness = percent
    time.sleep(0.5)
print("faults:", chip.faults)
