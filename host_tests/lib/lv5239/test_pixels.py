"""The driver through every portable framer, on machine-shaped fakes and on Blinka."""

import random
import time

import pytest

from lumabus import fakes
from lumabus.fakes import blinka
from lumabus.models import LV5239Bus
from lv5239 import LV5239, PinThreeWire, PinTwoWire, SpiThreeWire, SpiTwoWire

FRAMERS = {
    "pins": (False, lambda wires: PinTwoWire(wires.sclk, wires.sdata)),
    "pins3": (True, lambda wires: PinThreeWire(wires.sclk, wires.sdata, wires.sden)),
    "spi": (False, lambda wires: SpiTwoWire(wires.spi)),
    "spi3": (True, lambda wires: SpiThreeWire(wires.spi, wires.sden)),
}


def chain(addresses=(0, 1), framer="spi", shapes=fakes, **options):
    three_wire, make = FRAMERS[framer]
    wires = shapes.wire_lv5239(addresses, three_wire=three_wire)
    pixels = LV5239(make(wires), addresses, reset=wires.reset, **options)
    pixels.show()
    wires.model.writes.clear()
    return pixels, wires.model


@pytest.mark.parametrize("shapes", [fakes, blinka], ids=["machine", "blinka"])
@pytest.mark.parametrize("framer", FRAMERS)
def test_random_changes_arrive_and_nothing_else_does(framer, shapes):
    rng = random.Random(framer)
    pixels, model = chain((31, 0, 17), framer, shapes)
    expected = bytearray(72)
    for _ in range(40):
        for channel in rng.sample(range(72), rng.choice((1, 2, 9, 72))):
            expected[channel] = rng.choice((0, 255, rng.randrange(256)))
            pixels.set_channel(channel, expected[channel])
        pixels.show()
        assert model.duties() == expected
    assert all(chip.registers[:6] == bytes(6) for chip in model.chips.values())
    assert model.bad_blanks == model.restarts == model.short_frames == 0


def test_the_shortest_frame_is_the_datasheets():
    bits, data = [], fakes.Pin()
    clock = fakes.Pin(lambda level: level and bits.append(str(data.value())))
    pixels = LV5239(PinTwoWire(clock, data), [1])
    pixels.show()
    bits.clear()
    pixels.set_channel(0, 0xFF)
    pixels.show()
    assert "".join(bits) == "1111111110 100000100 000001100 111111110".replace(" ", "")


def test_the_first_show_overwrites_whatever_the_chips_held():
    wires = fakes.wire_lv5239([4])
    wires.model.chips[4].registers[:] = b"\x07" * 30
    LV5239(SpiTwoWire(wires.spi), [4]).show()
    assert wires.model.chips[4].registers == bytes(30)


def test_only_changes_are_sent():
    pixels, model = chain()
    pixels[0] = 0x010203
    pixels[0] = 0
    pixels.show()
    assert not model.writes
    pixels[8], pixels[9], pixels[15] = (1, 0, 0), (0, 2, 0), (0, 0, 3)
    pixels.show()
    assert list(model.writes) == [(1, 0x06, bytes([1, 0, 0, 0, 2])), (1, 0x1D, b"\x03")]


def test_it_is_a_sequence():
    pixels, model = chain(auto_write=True)
    assert len(pixels) == 16
    pixels.fill((1, 2, 3))
    pixels[-1] = 0x0A0B0C
    pixels[4:0:-2] = [(4, 4, 4), [2.0, 2, 2]]
    assert pixels[-1] == (10, 11, 12) and pixels.get_channel(-1) == 12
    assert pixels[1:5] == [(1, 2, 3), (2, 2, 2), (1, 2, 3), (4, 4, 4)]
    assert model.duties() == b"".join(map(bytes, pixels))


def test_order_names_the_colours_on_the_outputs():
    pixels, model = chain(order="gbr", auto_write=True)
    pixels[0] = (1, 2, 3)
    assert model.duties()[:3] == bytes([2, 3, 1])
    assert pixels[0] == (1, 2, 3) and pixels.get_channel(0) == 2


@pytest.mark.parametrize(
    ("index", "value", "error"),
    [
        (16, 0, IndexError),
        (-17, 0, IndexError),
        (0, (1, 2, 256), ValueError),
        (0, (1, -1, 3), ValueError),
        (0, (1, 2, float("nan")), ValueError),
        (0, (1, 2), ValueError),
        (0, 0x1000000, ValueError),
        (0, -1, ValueError),
        (0, "red", ValueError),
        (0, (1, 2, 3, 4, 5), ValueError),
        (slice(0, 2), [1], ValueError),
        (slice(0, 2), [1, (0, 0, 300)], ValueError),
    ],
)
def test_a_refused_write_changes_nothing(index, value, error):
    pixels, model = chain()
    with pytest.raises(error):
        pixels[index] = value
    pixels.show()
    assert not model.writes


@pytest.mark.parametrize(
    "options",
    [{"addresses": a} for a in ([], [32], [-1], [3, 3], 8)]
    + [{"order": "RGG"}, {"rt_kohm": 10}, {"bpp": 4}, {"brightness": float("nan")}],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        LV5239(None, **options)


@pytest.mark.parametrize(("code", "percent"), [*enumerate((20, 31, 43, 54, 66, 77, 88, 100))])
def test_every_current(code, percent):
    pixels, model = chain(auto_write=True, rt_kohm=30)
    chip = pixels.chip(1)
    chip.pwm_period_ms = 8
    chip.red_percent = percent
    chip.green_ma = (6.4, 10.15, 13.9, 17.65, 21.15, 24.9, 28.65, 32.4)[code]
    chip.blue_percent = max(percent - 4, 20)
    assert list(model.chips[1].registers[:3]) == [0x80 | code, code, code]
    assert chip.blue_percent == percent
    assert chip.green_ma == pytest.approx(32.53 * percent / 100, abs=0.01)
    assert model.chips[0].registers[:3] == bytes(3)


@pytest.mark.parametrize("period", [0.5, 1, 2, 4, 8])
def test_every_pwm_period(period):
    pixels, model = chain(auto_write=True)
    pixels.chip(0).pwm_period_ms = period
    assert model.chips[0].pwm_period_ms == period


def test_settings_are_refused_with_their_range():
    chip = chain()[0].chip(0)
    with pytest.raises(ValueError, match="20-100"):
        chip.red_percent = 19
    with pytest.raises(ValueError, match=r"0\.5-8"):
        chip.pwm_period_ms = 16
    with pytest.raises(ValueError, match="needs rt_kohm"):
        chip.red_ma = 10


def test_full_on():
    pixels, model = chain(auto_write=True)
    pixels.chip(1).full_on = mask = 1 << 0 | 1 << 4 | 1 << 23
    assert [n for n, level in enumerate(model.levels()) if level == 1] == [24, 28, 47]
    assert pixels.chip(1).full_on == mask


def test_a_raw_write_wraps_and_is_remembered():
    pixels, model = chain()
    pixels.chip(1).write(0x1C, [7, 8, 0x21, 2])
    pixels.show()
    assert list(model.writes) == [(1, 0x1C, bytes([7, 8, 0x21, 2]))]
    assert pixels.chip(1).registers == model.chips[1].registers
    assert pixels[15] == (0, 7, 8)


@pytest.mark.parametrize(
    ("register", "data"),
    [(30, [0]), (0, []), (6, [0] * 31), (0, [0xA0]), (0, [8]), (29, [1, 0, 8]), (6, [256])],
)
def test_a_raw_write_that_the_datasheet_forbids_is_refused(register, data):
    pixels, model = chain()
    with pytest.raises(ValueError):
        pixels.chip(0).write(register, data)
    pixels.show()
    assert not model.writes


@pytest.mark.parametrize("name", ["red_precent", "brightness", "period_ms", "registers", "steps"])
def test_a_misspelt_setting_raises(name):
    pixels, model = chain()
    with pytest.raises(AttributeError, match=f"no setting {name}; it has .*red_percent"):
        setattr(pixels.chip(0), name, 50)
    pixels.show()
    assert not model.writes


class LinuxPin(fakes.Pin):
    """As on Blinka's lgpio and sysfs back ends: `init` takes no `value`, and leaves it low."""

    def init(self, mode=None, pull=None):
        self.value(0)


@pytest.mark.parametrize(
    "make_pin",
    [fakes.Pin, lambda edge: blinka.digital_in_out(LinuxPin(edge))],
    ids=["machine", "blinka"],
)
def test_reset_is_held_for_a_millisecond_and_then_rests_for_one(make_pin, monkeypatch):
    clock, model = fakes.Clock(), LV5239Bus([0])
    monkeypatch.setattr(time, "sleep", clock.sleep)

    def pin(edge):
        def move(level):
            clock.ns += 1000
            edge(level, clock.ns)

        return make_pin(move)

    LV5239(PinTwoWire(pin(model.sclk), pin(model.sdata)), reset=pin(model.reset)).show()
    assert model.reset_high_ns >= 1e6 and model.reset_rest_ns >= 1e6


@pytest.mark.parametrize("pin", [2, LinuxPin()], ids=["number", "board pin"])
def test_what_is_not_a_ready_pin_is_named(pin):
    with pytest.raises(TypeError, match=r"not a machine\.Pin or a digitalio\.DigitalInOut"):
        PinTwoWire(pin, pin)


@pytest.mark.parametrize("three_wire", [False, True])
@pytest.mark.parametrize("back_end", ["rp2040", "generic_micropython"])
def test_spi_on_blinkas_back_ends_that_ignore_start_and_end(back_end, three_wire):
    wires = blinka.wire_lv5239([0], three_wire=three_wire, back_end=back_end)
    framer = SpiThreeWire(wires.spi, wires.sden) if three_wire else SpiTwoWire(wires.spi)
    pixels = LV5239(framer, auto_write=True)
    pixels.fill(0x010203)
    pixels[7] = 0
    assert wires.model.duties() == b"\1\2\3" * 7 + bytes(3)


def test_a_framer_of_whole_chips_gets_each_chip_that_changed_and_no_other():
    rng, addresses = random.Random(2), (31, 0, 17, 4)
    wires = fakes.wire_lv5239(addresses)
    framer, model = SpiTwoWire(wires.spi), wires.model
    framer.whole_chips = True
    pixels = LV5239(framer, addresses)
    pixels.show()
    for _ in range(60):
        changed = {rng.randrange(4) for _ in range(rng.randrange(5))}
        for chip in changed:
            channel = 24 * chip + rng.randrange(24)
            if rng.randrange(4):
                pixels.set_channel(channel, pixels.get_channel(channel) ^ rng.randrange(1, 256))
            else:
                pixels.refresh(chip)
        model.writes.clear()
        pixels.show(0, 2)
        assert len(model.writes) == len(changed & {0, 1})
        pixels.show()
        assert [write[:2] for write in model.writes] == [(addresses[n], 0) for n in sorted(changed)]
        assert model.duties() == b"".join(map(bytes, pixels))


def test_a_raw_write_that_fails_is_undone_by_the_next_show():
    pixels, model = chain()
    send = pixels.framer.send

    def fail_afterwards(packets, length):
        send(packets, length)
        raise OSError

    pixels.framer.send = fail_afterwards
    with pytest.raises(OSError):
        pixels.chip(0).write(6, [200])
    pixels.framer.send = send
    pixels.show()
    assert not any(model.duties())


def test_reset_darkens_until_the_next_show():
    pixels, model = chain(auto_write=True)
    pixels.fill(0x090909)
    pixels.reset()
    assert not any(model.duties())
    pixels.show()
    assert model.duties() == b"\x09" * 48


def test_refresh_restores_a_chip_that_lost_power():
    pixels, model = chain(auto_write=True)
    pixels.fill(0x090909)
    model.chips[1].power_cycle()
    pixels.refresh(1)
    pixels.show()
    assert model.duties() == b"\x09" * 48


def test_a_send_that_fails_is_repeated():
    pixels, model = chain()
    framer, pixels.framer = pixels.framer, None
    pixels.fill(0x090909)
    with pytest.raises(AttributeError):
        pixels.show()
    pixels.framer = framer
    pixels.show()
    assert model.duties() == b"\x09" * 48
