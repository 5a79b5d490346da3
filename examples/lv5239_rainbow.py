"""A rainbow rolls along four LV5239 chips, on a MicroPython board."""

import time

from lv5239 import LV5239, ViperTwoWire

pixels = LV5239(ViperTwoWire(sclk=2, sdata=3), addresses=range(4), rt_kohm=30)
for address in pixels.addresses:
    chip = pixels.chip(address)
    chip.red_ma = chip.green_ma = chip.blue_ma = 10

for step in range(768):
    for pixel in range(len(pixels)):
        third, rise = divmod((step + 768 * pixel // len(pixels)) % 768, 256)
        fall = 255 - rise
        pixels[pixel] = ((fall, rise, 0), (0, fall, rise), (rise, 0, fall))[third]
    pixels.show()  # sends only what changed
    time.sleep(0.01)
