"""Run on MicroPython: polls both chips with the heap locked, which the bridge could not bear."""

import sys

import micropython

sys.path[:1] = sys.argv[1:]


class Runtime:
    """A runtime that is also its own pins, and a bus on which registers are plain memory."""

    def __init__(self):
        self.memory = bytearray(256)
        self.now = self.transfers = 0

    def ticks_ms(self):
        return self.now

    def idle(self):
        self.now += 1

    def output(self, *_):
        return self

    spi = i2c = output

    def __call__(self, level):
        self.command = None

    def write(self, byte):
        if self.command is None:
            self.command = byte[0]
            self.transfers += 1
        else:
            self.memory[self.command >> 1] = byte[0]

    def readinto(self, byte):
        byte[0] = self.memory[self.command >> 1]

    def readfrom_mem_into(self, address, register, buffer):
        self.transfers += 1
        buffer[0] = self.memory[register]

    def writeto_mem(self, address, register, buffer):
        self.memory[register] = buffer[0]


def poll_locked(chip, runtime):
    micropython.heap_lock()
    for _ in range(100):
        runtime.now += 20
        chip.poll(20)
    micropython.heap_unlock()


for name, settings in (("lp3933", {"wled_ma": 5}), ("lp8545", {"slope_ms": 50, "brightness": 5})):
    config = dict.fromkeys(("spi", "sck", "si", "so", "ss", "nrst", "i2c", "sda", "sclk", "en"), 0)
    config.update(bits={}, fault=None, r_iset_kohm=None, settings=settings)
    runtime = Runtime()
    chip = __import__("controller.chips." + name, None, None, ("*",)).Chip(config, runtime, print)
    runtime.transfers = 0
    poll_locked(chip, runtime)
    print(name.upper(), "checked" if 0 < runtime.transfers <= 25 else runtime.transfers)
print([name for name in sys.modules if name.startswith(("lp8545.", "controller.console"))])
