"""What NeoPixel and PixelBuf users type, judged against Adafruit's own PixelBuf."""

import random

import pytest
from adafruit_pixelbuf import PixelBuf

import lv5239
from lumabus import fakes
from lumabus.fakes import blinka
from lv5239 import LV5239, SpiTwoWire

COUNT = 16


class Reference(PixelBuf):
    sent = bytes(3 * COUNT)

    def _transmit(self, buffer):
        self.sent = bytes(buffer)


def chain(**options):
    wires = fakes.wire_lv5239([0, 1])
    return LV5239(SpiTwoWire(wires.spi), [0, 1], **options), wires.model


def random_step(rng):
    """A statement for a strip called `pixels`."""

    def color():
        parts = tuple(rng.randrange(256) for _ in range(3))
        return rng.choice((parts, list(parts), int.from_bytes(bytes(parts))))

    part = slice(*(rng.choice((None, rng.randint(-20, 20))) for _ in "ab"), rng.choice((1, 2, -3)))
    size = len(range(COUNT)[part])
    return rng.choice(
        (
            f"pixels[{rng.randrange(-COUNT, COUNT)}] = {color()}",
            f"pixels[{part}] = {[color() for _ in range(size)]}",
            f"pixels[{part}] = {rng.randrange(1 << 24)}",
            f"pixels[2:7] = {tuple(rng.randbytes(3))}",
            f"pixels.fill({color()})",
            f"pixels.brightness = {rng.randint(-2, 12) / 10}",
            f"pixels.auto_write = {rng.random() < 0.5}",
            "pixels[1:] = pixels[:-1]",
            "pixels.show()",
        )
    )


@pytest.mark.parametrize("byteorder", ["RGB", "GRB", "BRG"])
def test_any_program_sends_and_reads_what_it_would_on_a_pixelbuf(byteorder):
    rng = random.Random(byteorder)
    options = {"byteorder": byteorder, "brightness": rng.choice((1, 0.3))}
    (ours, model), theirs = chain(**options), Reference(COUNT, **options)
    for _ in range(400):
        step = random_step(rng)
        for pixels in ours, theirs:
            exec(step, {"pixels": pixels})
        assert model.duties() == theirs.sent, step
        assert list(ours) == [tuple(color) for color in theirs], step
        assert ours.brightness == theirs.brightness
    assert (len(ours), ours.bpp, ours.byteorder) == (len(theirs), theirs.bpp, theirs.byteorder)


def test_it_has_every_public_name_of_a_pixelbuf():
    assert {name for name in dir(PixelBuf) if not hasattr(LV5239, name)} == {
        *("_getitem", "_parse_color", "_set_item", "_transmit"),
        "parse_byteorder",  # a helper of the Python version only
    }


@pytest.mark.parametrize(
    ("index", "value", "duties"),
    [
        (0, (1, 2, 3, 200), [1, 2, 3]),
        (0, (1, 2, 3, 0.5), [1, 2, 3]),
        (0, float(0x010203), [1, 2, 3]),
        (slice(0, 2), (1, 2, 3, 4, 5, 6), [1, 2, 3, 4, 5, 6]),
        (slice(0, 2), bytes([1, 2, 3, 4, 5, 6]), [1, 2, 3, 4, 5, 6]),
        (slice(0, 3), (1, 2, 3), [0, 0, 1, 0, 0, 2, 0, 0, 3]),
    ],
)
def test_the_forms_of_circuitpythons_built_in_pixelbuf(index, value, duties):
    pixels, model = chain(auto_write=True)
    pixels[index] = value
    assert model.duties() == bytes(duties).ljust(3 * COUNT, b"\0")


def test_the_names_of_neopixel():
    pixels, model = chain(pixel_order=lv5239.GRB, bpp=3, brightness=0.5)
    pixels[0] = (10, 20, 30)
    pixels.write()
    assert model.duties()[:3] == bytes([10, 5, 15])
    assert pixels.n == COUNT and (10, 20, 30) in pixels
    assert repr(pixels) == "[(10, 20, 30)" + ", (0, 0, 0)" * 15 + "]"


@pytest.mark.parametrize("name", ["n", "bpp", "byteorder"])
def test_what_is_read_only_there_is_read_only_here(name):
    with pytest.raises(AttributeError):
        setattr(chain()[0], name, 4)


def test_leaving_a_with_block_darkens_every_output_and_closes_the_framer():
    pixels, model = chain(auto_write=True, brightness=0.5)
    closed = []
    pixels.framer.close = lambda: closed.append(any(model.levels()))
    with pytest.raises(KeyError), pixels as same:
        same.fill(0xFFFFFF)
        same.chip(1).full_on = 0xFFFFFF
        same.chip(1).red_percent = 100
        raise KeyError
    assert closed == [False] and model.chips[1].current_percents == (100, 20, 20)


def test_brightness_scales_single_channels_and_no_setting():
    pixels, model = chain(auto_write=True)
    pixels.chip(0).red_percent = 100
    pixels.set_channel(0, 200)
    pixels.brightness = 0.1
    pixels.set_channel(1, 100)
    pixels.chip(0).write(0x08, [80])
    assert model.duties()[:3] == bytes([20, 10, 80]) and pixels.get_channel(1) == 100
    pixels.brightness = 1
    assert model.duties()[:3] == bytes([200, 100, 80])
    assert model.chips[0].current_percents == (100, 20, 20)


def test_led_animations_views_of_a_strip():
    assert blinka.digitalio  # Blinka is set up for a host with no pins
    from adafruit_led_animation.helper import PixelMap, PixelSubset

    pixels, model = chain()
    for view in PixelSubset(pixels, 8, 10), PixelMap(pixels, [(0, 1)]):
        view.brightness = 0.5
        view.fill((200, 0, 0))
        view.show()
    assert [n for n, duty in enumerate(model.duties()) if duty == 100] == [0, 24, 27]
