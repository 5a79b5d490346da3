"""The LV5239 driver alone, from source as `mip` installs it, with every edge timed."""

from pathlib import Path

import pytest

from lumabus import paths
from lumabus.emulator import Pico, attach_lv5239
from lumabus.models import LV5239Bus, TimingViolation

START = "import lv5239, machine, rp2\nfrom machine import Pin, SPI\n"
SHOW = "pixels = lv5239.LV5239({}, [0, 1])\npixels.fill({})\npixels.show()"


def start(uf2, spi=None, **model):
    files = {f"lib/lv5239/{path.name}": path.read_bytes() for path in paths.LIB.glob("lv5239/*.py")}
    pico, bus = Pico(files, uf2), LV5239Bus([0, 1], hold_from_rise=spi is not None, **model)
    attach_lv5239(pico, bus, sden=4 if model else None, spi=spi)
    pico.exec(START)
    return pico, bus


def check(pico, bus, framer, color=0x12FF00):
    pico.exec(SHOW.format(f"lv5239.{framer}", color))
    pico.run(7)
    assert bus.duties() == color.to_bytes(3) * 16


def test_two_wire_framers_on_the_oldest_firmware(oldest_uf2):
    pico, bus = start(oldest_uf2)
    check(pico, bus, "ViperTwoWire(2, 3, bit_rate=100_000)", 1)
    check(pico, bus, "PioTwoWire(2, 3, bit_rate=100_000)", 2)
    pico.exec("pixels.framer.close()")
    assert bus.shortest["tcy1"] >= 10_000
    check(pico, bus, "ViperTwoWire(2, 3)", 3)
    check(pico, bus, "PinTwoWire(Pin(2), Pin(3))", 4)


def test_the_check_fails_on_a_framer_that_is_too_fast_and_pio_is_freed(uf2):
    pico, bus = start(uf2)
    pico.exec("for _ in range(13): lv5239.PioTwoWire(2, 3).close()")  # there are 8, and 12 channels
    check(pico, bus, "PioTwoWire(2, 3)")
    pico.exec("pixels.framer.close()")
    example = Path(paths.LIB.parent, "examples/lv5239_rainbow.py").read_text()
    pico.exec(example.replace("range(4)", "range(2)").replace("range(768)", "range(3)"))
    assert len(set(bus.duties())) > 8
    pico.exec("import lv5239.viper as viper\nviper.phases = lambda *_: (8, 6, 8)")
    with pytest.raises(TimingViolation, match="tw1H"):
        check(pico, bus, "ViperTwoWire(2, 3)")


def test_three_wire_pins(uf2):
    pico, bus = start(uf2, three_wire=True)
    check(pico, bus, "PinThreeWire(Pin(2), Pin(3), Pin(4))")
    assert bus.shortest["tw2L"] >= 1000


def test_hardware_spi(uf2):
    check(*start(uf2, spi=0), "SpiTwoWire(SPI(0, sck=Pin(2), mosi=Pin(3)))")


def test_a_soft_reset_in_mid_frame_leaves_nothing_running(oldest_uf2):
    pico, bus = start(oldest_uf2)
    slow = "lv5239.LV5239(lv5239.PioTwoWire(2, 3, bit_rate=100_000), range(32))"
    pico.exec(f"pixels = {slow}\npixels.show()")
    pico.soft_reset()
    pico.exec(START)
    assert 0 < bus.bits < 7808
    check(pico, bus, "PioTwoWire(2, 3)")
    assert pico.exec("print(pixels.framer._number, pixels.framer._dma.channel)") == "0 0\n"
