"""The drivers alone: time on the wire, and heap."""

import math
from collections.abc import Iterator

from bench.figure import Figure, Timed
from bench.rig import timed
from lumabus import boardfile, image
from lumabus.emulator import Pico, attach_lv5239
from lumabus.models import LV5239Bus

_LIMIT = "1.749 ms"
_SCLK = 2
_SETUP = """
import lv5239
from machine import Pin, SoftSPI
pixels = lv5239.LV5239(lv5239.{framer}, range(32))
pixels.show()
"""
_HEAP = """
import gc
gc.collect()
before = gc.mem_free()
{}
gc.collect()
print(before - gc.mem_free())
"""


def _pico() -> Pico:
    files = image.files(boardfile.load("pico")) | image.files(boardfile.load("pico_fast"))
    drivers = {path: data for path, data in files.items() if path.startswith("lib/")}
    return Pico(drivers, timing="quick")


def _wire_ms(framer: str, colors: tuple[int, ...]) -> Timed:
    """From the first clock edge of a full update to the last; the slowest of the colours."""
    pico, bus = _pico(), LV5239Bus(range(32), hold_from_rise="Spi" in framer)
    edges: list[int] = []

    def update_ms(color: int) -> float:
        edges.clear()
        pico.exec(f"pixels.fill({color}); pixels.show()")
        pico.run(3)
        if bus.duties() != color.to_bytes(3) * 256:
            raise RuntimeError(f"{framer} sent the wrong picture")
        return (edges[-1] - edges[0]) / 1e6

    attach_lv5239(pico, bus)
    pico.watch(_SCLK, lambda level, ns: edges.append(ns or 0))
    pico.exec(_SETUP.format(framer=framer))
    pico.run(3)
    return timed(pico, lambda: max(map(update_ms, colors)))


def figures() -> Iterator[Figure]:
    soft_spi = "SpiTwoWire(SoftSPI(sck=Pin(2), mosi=Pin(3), miso=Pin(4)))"
    extremes, mixed = (0xFFFFFF, 0x000000), (0x123456, 0x654321)
    for name, framer, colors, at_most in (
        ("`Pin.value()` framer", "PinTwoWire(Pin(2), Pin(3))", mixed, math.inf),
        ("SPI framer on `SoftSPI`", soft_spi, mixed, math.inf),
        ("viper framer", "ViperTwoWire(2, 3)", extremes, 2.3),
        ("PIO framer", "PioTwoWire(2, 3)", extremes, math.inf),
    ):
        yield Figure(f"32 chips, {name}", _wire_ms(framer, colors), "ms", at_most, limit=_LIMIT)
    viper = "from lv5239 import LV5239, ViperTwoWire"
    running = f"{viper}\npixels = LV5239(ViperTwoWire(2, 3), range(32))\npixels.fill(1)"
    for name, source, at_most in (
        ("`lv5239` with its viper framer", viper, 10),
        ("the same, running 32 chips", running, math.inf),
        ("`lv5239` with its PIO framer", "from lv5239 import LV5239, PioTwoWire", 10),
        ("`lp3933`", "import lp3933", 10),
        ("`lp8545`", "import lp8545", 10),
        ("`lp8545` with its EEPROM part", "import lp8545, lp8545.eeprom", math.inf),
    ):
        heap_kb = int(_pico().exec(_HEAP.format(source))) / 1000
        yield Figure(f"Heap: {name}", heap_kb, "kB", at_most)
