"""The drivers alone: time on the wire, and heap."""

from collections.abc import Iterator

from bench.rig import Figure
from lumabus import boardfile, image
from lumabus.emulator import Pico, attach_lv5239, watch
from lumabus.models import LV5239Bus

_LIMIT = "1.749 ms"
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


def _drivers() -> dict[str, bytes]:
    files = image.files(boardfile.load("pico")) | image.files(boardfile.load("pico_fast"))
    return {path: data for path, data in files.items() if path.startswith("lib/")}


def _wire_ms(framer: str, colors: tuple[int, ...]) -> float:
    """From the first clock edge of a full update to the last; the slowest of the colours."""
    pico, bus = Pico(_drivers()), LV5239Bus(range(32), hold_from_rise="Spi" in framer)
    edges: list[int] = []
    attach_lv5239(pico, bus)
    watch(pico, 2, lambda level, ns: edges.append(ns or 0))
    pico.exec(_SETUP.format(framer=framer))
    times = []
    for color in colors:
        pico.run(3)
        edges.clear()
        pico.exec(f"pixels.fill({color}); pixels.show()")
        pico.run(3)
        if bus.duties() != color.to_bytes(3) * 256:
            raise RuntimeError(f"{framer} sent the wrong picture")
        times.append((edges[-1] - edges[0]) / 1e6)
    return max(times)


def _heap_kb(source: str) -> float:
    return int(Pico(_drivers()).exec(_HEAP.format(source))) / 1000


def figures() -> Iterator[Figure]:
    soft_spi = "SpiTwoWire(SoftSPI(sck=Pin(2), mosi=Pin(3), miso=Pin(4)))"
    extremes = (0xFFFFFF, 0x000000)
    for name, framer, colors, target in (
        ("`Pin.value()` framer", "PinTwoWire(Pin(2), Pin(3))", (0x123456,), None),
        ("SPI framer on `SoftSPI`", soft_spi, (0x123456,), None),
        ("viper framer", "ViperTwoWire(2, 3)", extremes, 2.6),
        ("PIO framer", "PioTwoWire(2, 3)", extremes, 1.8),
    ):
        yield Figure(f"32 chips, {name}", _wire_ms(framer, colors), "ms", target, limit=_LIMIT)
    viper = "from lv5239 import LV5239, ViperTwoWire"
    running = f"{viper}\npixels = LV5239(ViperTwoWire(2, 3), range(32))"
    for name, source, target in (
        ("`lv5239` with its viper framer", viper, 8),
        ("the same, running 32 chips", running, None),
        ("`lp3933`", "import lp3933", 8),
        ("`lp8545`", "import lp8545", 6),
        ("`lp8545` with its EEPROM part", "import lp8545, lp8545.eeprom", None),
    ):
        yield Figure(f"Heap: {name}", _heap_kb(source), "kB", target)
