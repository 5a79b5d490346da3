"""The LV5239 driver alone, from source as `mip` installs it, with every edge timed."""

from pathlib import Path

import pytest

from lumabus import paths
from lumabus.emulator import ExecError, Pico, attach_lv5239
from lumabus.models import LV5239Bus, TimingViolation

START = "import lv5239, machine, rp2\nfrom machine import Pin, SPI\n"
SHOW = "pixels = lv5239.LV5239({}, [0, 1])\npixels.fill({})\npixels.show()"


def start(uf2, spi=None, imports=START, **model):
    files = {f"lib/lv5239/{path.name}": path.read_bytes() for path in paths.LIB.glob("lv5239/*.py")}
    pico = Pico(files, uf2, timing="quick")
    bus = LV5239Bus([0, 1], hold_from_rise=spi is not None, **model)
    attach_lv5239(pico, bus, sden=4 if model else None, spi=spi)
    pico.exec(imports)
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


@pytest.mark.circuitpython
def test_circuitpython_sends_whole_chips_and_finds_a_misspelt_setting(circuitpython_uf2):
    pico, bus = start(circuitpython_uf2, imports="import board, gc, lv5239")
    check(pico, bus, "Rp2pioTwoWire(board.GP2, board.GP3)")
    bus.writes.clear()
    pico.exec("pixels[9] = 7\nfree = gc.mem_free()")
    assert pico.exec("free = gc.mem_free()\npixels.show()\nprint(free - gc.mem_free())") == "0\n"
    assert [(address, first, len(data)) for address, first, data in bus.writes] == [(1, 0, 30)]
    with pytest.raises(ExecError, match="AttributeError: an LV5239 has no setting red_precent"):
        pico.exec("pixels.chip(1).red_precent = 50\npixels.show()")
    pico.exec("with pixels: pixels.chip(0).red_precent = 50")
    assert not any(bus.duties())
