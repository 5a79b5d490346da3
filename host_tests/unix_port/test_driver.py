"""The LV5239 driver's own source on the host's MicroPython, where it uses its viper half."""

import random

import pytest

from lumabus import fakes
from support.lp_rigs import micropython  # noqa: F401

CHANGES = """
import micropython
from lv5239 import LV5239, SpiTwoWire

class Tape:
    data, size = bytearray(4000), 0
    def init(self, **settings):
        pass
    def write(self, frame):
        for index in range(len(frame)):
            self.data[self.size + index] = frame[index]
        self.size += len(frame)

tape, allocated = Tape(), 0
pixels = LV5239(SpiTwoWire(tape), (3, 30, 8))
for changes, stale in steps:
    for channel, duty in changes:
        pixels.set_channel(channel, duty)
    if stale:
        pixels.refresh(stale - 1)
    tape.size = 0
    allocated = micropython.mem_total()  # counts a call's frame too, which is freed at once
    pixels.show()
    assert micropython.mem_total() == allocated
    check(bytes(tape.data[: tape.size]))
"""


def test_show_sends_the_changes_and_leaves_the_heap_alone(micropython):  # noqa: F811
    rng = random.Random(1)
    model = fakes.wire_lv5239((3, 30, 8)).model
    steps = [
        [
            [[n, rng.randrange(256)] for n in rng.sample(range(72), rng.choice((0, 1, 2, 5, 72)))],
            rng.choice((0, 0, 0, 1, 3)),
        ]
        for _ in range(300)
    ]
    expected, done = bytearray(72), []

    def check(sent):
        changes, stale = steps[len(done)]
        before = bytes(expected)
        for channel, duty in changes:
            expected[channel] = duty
        model.writes.clear()
        model.shift(sent)
        frames = [frame for frame in model.writes if len(frame[2]) < 30]
        ends = [
            24 * (3, 30, 8).index(address) + register - 6 + offset
            for address, register, data in frames
            for offset in (0, len(data) - 1)
        ]
        whole = len(model.writes) - len(frames) == (bool(stale) if done else 3)
        done.append(model.duties() == expected and whole)
        done[-1] &= all(before[end] != expected[end] for end in ends)

    micropython.run(CHANGES, steps=steps, check=check)
    assert done == [True] * 300


@pytest.mark.parametrize("three_wire", [False, True])
def test_the_sequence_and_settings_on_plain_pins(micropython, three_wire):  # noqa: F811
    wires = fakes.wire_lv5239([2], three_wire=three_wire)
    source = """
import lv5239
framer = lv5239.PinThreeWire(*pins) if len(pins) == 3 else lv5239.PinTwoWire(*pins)
pixels = lv5239.LV5239(framer, [2], order="GRB", rt_kohm=30)
pixels[::-4] = [0x010203, (4, 5, 6)]
assert pixels[3:8:4] == [(4, 5, 6), (1, 2, 3)] and len(list(pixels)) == 8
pixels.chip(2).blue_ma = 32.4
pixels.chip(2).full_on = 4
pixels.show()
"""
    micropython.run(source, pins=[wires.sclk, wires.sdata, wires.sden][: 2 + three_wire])
    expected = [0, 0, 7, 0, 0, 1, *[0] * 9, 5, 4, 6, *[0] * 9, 2, 1, 3]
    assert list(wires.model.chips[2].registers) == expected


OTHER_FRAMERS = """
import micropython
from lv5239 import *
from lv5239 import PinThreeWire, PinTwoWire, SpiThreeWire

class Dummy:
    OUT = 1
    def init(self, *mode, **settings):
        pass
    def value(self, level):
        pass
    write = value

dummy, allocated = Dummy(), 0
for framer in PinTwoWire(dummy, dummy), PinThreeWire(*[dummy] * 3), SpiThreeWire(dummy, dummy):
    pixels = LV5239(framer)
    allocated = micropython.mem_total()
    pixels.refresh()
    pixels.show()
    count(micropython.mem_total() - allocated)
"""


def test_the_other_framers_leave_the_heap_alone(micropython):  # noqa: F811
    allocated = []
    micropython.run(OTHER_FRAMERS, count=allocated.append)
    assert allocated == [0, 0, 0]


def test_neopixel_habits_and_a_misspelt_setting(micropython):  # noqa: F811
    wires, seen = fakes.wire_lv5239([2]), []
    source = """
import lv5239
framer = lv5239.PinTwoWire(*pins)
with lv5239.LV5239(framer, [2], pixel_order=lv5239.GRB, brightness=0.5) as pixels:
    pixels[:2] = (200, 100, 50, 9)
    pixels.write()
    see(repr(pixels)[:36], pixels.n, pixels.bpp, pixels.byteorder, len(list(reversed(pixels))))
    for target, name in (pixels.chip(2), "red_precent"), (pixels, "n"):
        try:
            setattr(target, name, 50)
        except AttributeError:
            see(name)
see()
"""

    def see(*values):
        seen.append((*values, wires.model.duties()[:3]))

    micropython.run(source, pins=[wires.sclk, wires.sdata], see=see)
    lit = bytes([50, 100, 25])
    assert seen == [
        ("[(200, 100, 50), (200, 100, 50), (0,", 8, 3, "GRB", 8, lit),
        ("red_precent", lit),
        ("n", lit),
        (bytes(3),),
    ]
