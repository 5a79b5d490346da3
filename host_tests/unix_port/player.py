"""Runs under MicroPython: plays a script into the built firmware, and records its bus and replies.

A script is records of a letter, a 16-bit length and data. `s` sends the data, `w` waits its length
in milliseconds, `l` and `u` lock and unlock the heap, `r` starts recording the bus, `h` prints
the heap in use, and `i` gives the inputs' pins its length as their level.
"""

import gc
import sys

import micropython

folder = sys.argv[1]
sys.path[:0] = [folder, folder + "/lib"]

from controller.platform.framers import ready_framer  # noqa: E402
from controller.start import Firmware  # noqa: E402

SEND, WAIT, LOCK, UNLOCK, RECORD, HEAP, INPUT = b"swlurhi"


class Absent:
    """A pin, or a bus with nothing on it."""

    OUT = 1

    def __call__(self, level=None):
        return 1

    value = __call__

    def init(self, *_, **__):
        pass

    write = readinto = init

    def __getattr__(self, name):
        raise OSError(19) if "mem" in name else AttributeError(name)


class Rig(Absent):
    """The runtime, its one link, and the LV5239 bus."""

    name, root, has_repl, burst = "test", folder + "/", True, 48

    def __init__(self):
        self.now = 2**29 - 5000
        self.data, self.at, self.end = bytearray(6000), 0, 0
        self.replies = open(folder + "/replies", "wb")  # noqa: SIM115

    def ticks_ms(self):
        return self.now & 2**29 - 1

    def idle(self):
        self.now += 1

    def output(self, *_):
        return Absent()

    i2c = output
    level = 1

    def input(self, pin):
        return lambda: self.level

    def spi(self, *_):
        return bus if _[2] == 2 else Absent()

    def framer(self, settings):
        return ready_framer(self, settings)

    def links(self, config):
        return [self]

    def start_watchdog(self, ms=0):
        pass

    feed_watchdog = claim_drive = start_watchdog

    def reset_cause(self):
        return "power"

    def serial_number(self):
        return b"1234"

    def heap_free(self):
        return gc.mem_free()

    def read(self, buffer, at, limit):
        count = min(limit, self.end - self.at)
        for index in range(count):
            buffer[at + index] = self.data[self.at + index]
        self.at += count
        return count

    def close(self):
        pass

    def write(self, buffer, at, count):
        return self.replies.write(buffer, at, count)


class Bus(Absent):
    file = None

    def write(self, data):
        if self.file:
            self.file.write(data)


def play(script, head):
    while script.readinto(head):
        letter, length = head[0], head[1] << 8 | head[2]
        if letter == SEND:
            rig.at, rig.end = 0, script.readinto(rig.data, length)
            while rig.at < rig.end:
                rig.now += not board.step()
            while board.step():
                pass
        elif letter == WAIT:
            for _ in range(length // 10):
                rig.now += 10
                while board.step():
                    pass
        elif letter == LOCK:
            micropython.heap_lock()
        elif letter == UNLOCK:
            micropython.heap_unlock()
        elif letter == RECORD:
            bus.file = open(folder + "/bus", "wb")  # noqa: SIM115
        elif letter == HEAP:
            gc.collect()
            print(gc.mem_alloc())
        elif letter == INPUT:
            rig.level = length


rig, bus = Rig(), Bus()
board = Firmware(rig, rig.links)
with open(folder + "/script", "rb") as file:
    play(file, bytearray(3))
rig.replies.close()
bus.file.close()
