"""The drivers on the fakes, with nothing but what the manual shows."""

import pytest

from lp3933 import LP3933
from lp8545 import LP8545
from lumabus import fakes
from lumabus.fakes import blinka
from lv5239 import LV5239, PinThreeWire, SpiThreeWire

SHAPES = {
    "machine": (fakes, {}),
    "busio": (blinka, {}),
    "rp2040": (blinka, {"back_end": "rp2040"}),
    "generic": (blinka, {"back_end": "generic_micropython"}),
}
shapes = pytest.mark.parametrize(("wiring", "shape"), SHAPES.values(), ids=SHAPES)


@shapes
def test_lp3933(wiring, shape):
    wires = wiring.wire_lp3933(**shape)
    chip = LP3933(wires.spi, wires.ss, wires.nrst)
    chip.wled_ma = 12.5
    assert (wires.model.light()["wled"], chip.present, chip.read(0x09)) == (12.5, True, 125)


@shapes
def test_lp8545(wiring, shape):
    wires = wiring.wire_lp8545(**shape)
    chip = LP8545(wires.i2c, wires.en, wires.fault)
    chip.slope_ms, chip.brightness = 0, 100
    wires.clock.advance(10)
    assert (wires.model.light(), chip.identity, chip.boost_v) == ([1] * 6, 0xFC, 25)


@shapes
@pytest.mark.parametrize("by_spi", [False, True])
def test_a_three_wire_framer(wiring, shape, by_spi):
    wires = wiring.wire_lv5239([0], **shape)
    if by_spi:
        framer = SpiThreeWire(wires.spi, wires.sden)
    else:
        framer = PinThreeWire(wires.sclk, wires.sdata, wires.sden)
    pixels = LV5239(framer, addresses=[0])
    pixels[0] = 0x123456
    pixels.show()
    assert wires.model.duties()[:3] == b"\x12\x34\x56"


def test_on_a_real_bus_the_drivers_sleep_as_long():
    timed, wires = fakes.wire_lp3933(), fakes.wire_lp3933()
    LP3933(timed.spi, timed.ss, timed.nrst).wled_ma = 1
    with wires.clock.patch_sleep():
        LP3933(fakes.SPI(wires.model), wires.ss, wires.nrst).wled_ma = 1
    assert (wires.clock() >= timed.clock(), wires.model.boost_settled) == (True, True)


def test_the_back_ends_keep_their_gaps():
    spi = blinka.wire_lp3933(back_end="rp2040").spi
    with pytest.raises(TypeError, match="out_start"):
        spi.write_readinto(bytes(2), bytearray(2))
    i2c = blinka.wire_lp8545(back_end="generic_micropython").i2c
    with pytest.raises(AttributeError, match="writeto_then_readfrom"):
        i2c.writeto_then_readfrom(0x2C, b"\x03", bytearray(1))
    with pytest.raises(ValueError, match="try rp2040, generic_micropython"):
        blinka.wire_lp3933(back_end="esp32")
