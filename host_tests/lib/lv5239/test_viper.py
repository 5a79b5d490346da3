"""The viper function's own source on CPython, with each store taking the least time it can."""

from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from lumabus.models import LV5239Bus, TimingViolation
from support.standins.gpio import MCUS, Gpio
from support.standins.importer import Importer

RP2_MHZ = (12, 48, 125, 133, 150, 200, 250, 300, 420)
CLOCKS = [(name, mhz) for name in ("rp2040", "rp2350") for mhz in RP2_MHZ] + [
    (name, mhz) for name in MCUS if name.startswith("esp32") for mhz in (80, 160, 240)
]


class Chip:
    def __init__(self, name, mhz=None, pins=(2, 3), machine_name=None):
        self.ns, self.pins, self.bus = 0, pins, LV5239Bus([0, 31])
        self._mcu = mcu = MCUS[name]
        edges = dict(zip(pins, (self.bus.sclk, self.bus.sdata), strict=True))
        self._gpio = gpio = Gpio(self, mcu, edges, xtensa=name in ("esp32", "esp32s2", "esp32s3"))
        self.set_clock(mhz or mcu.cpu_hz // 10**6)
        self.claimed = []

        def pin(number, mode, value):
            self.claimed.append(number)

        pin.OUT = 1
        implementation = SimpleNamespace(name="stand-in", _machine=machine_name or mcu.machine)
        modules = {
            "machine": SimpleNamespace(Pin=pin, freq=lambda: self.claimed_hz),
            "sys": SimpleNamespace(implementation=implementation),
        }
        names = gpio.names | {"micropython": SimpleNamespace(viper=gpio.viper)}
        self.importer = Importer(modules, names)
        self.lv5239 = self.importer.load("lv5239")

    def set_clock(self, mhz):
        self.claimed_hz = mhz * 10**6
        if self._mcu.platform == "rp2":
            self._gpio._mcu = self._mcu._replace(bus_hz=self.claimed_hz)

    def spend(self, ns):
        self.ns += ns

    def start(self, **options):
        self.pixels = self.lv5239.LV5239(self.lv5239.ViperTwoWire(*self.pins, **options), [0, 31])
        return self

    def show(self, color=0xFF5500):
        self.pixels.fill(color)
        self.pixels.show()
        assert self.bus.duties() == color.to_bytes(3) * 16


@pytest.mark.parametrize(("name", "mhz"), CLOCKS)
def test_every_chip_meets_the_timing_at_every_clock(name, mhz):
    chip = Chip(name, mhz).start()
    chip.show()
    assert set(chip.bus.shortest) == {"tcy1", "ts1", "th1", "tw1L", "tw1H"}
    assert chip.bus.shortest["tcy1"] < 340  # and is not needlessly slow


def test_the_check_fails_on_a_framer_that_is_too_fast():
    chip = Chip("rp2040", 133)
    chip.claimed_hz = 100_000_000
    with pytest.raises(TimingViolation):
        chip.start().show()


def test_the_check_fails_on_an_esp32_at_the_address_where_stores_are_lost():
    chip = Chip("esp32").start()
    chip.pixels.framer._gpio = 0x3FF44000
    with pytest.raises(TimingViolation):
        chip.show()


@pytest.mark.parametrize("sdata", [0, 4, 7, 8, 29])
def test_every_byte_arrives_on_any_data_pin(sdata):
    chip = Chip("rp2040", 48, pins=(2, sdata)).start()
    for first in range(0, 256, 48):
        duties = bytes(duty % 256 for duty in range(first, first + 48))
        chip.pixels[:] = list(duties)
        chip.pixels.show()
        assert chip.bus.duties() == duties


def test_a_change_of_clock_is_followed():
    chip = Chip("rp2040", 48).start()
    chip.show()
    chip.set_clock(250)
    chip.show(0x00AA01)


@pytest.mark.parametrize("name", ["rp2040", "esp32"])
@pytest.mark.parametrize("rate", [100_000, 1_000_000, 3_000_000])
def test_a_lower_bit_rate(name, rate):
    chip = Chip(name).start(bit_rate=rate)
    chip.show()
    assert 1e9 / rate <= chip.bus.shortest["tcy1"] < 1.4e9 / rate


@pytest.mark.parametrize(
    ("name", "pins"), [("esp32", (32, 4)), ("esp32s3", (21, 48)), ("rp2350", (29, 0))]
)
def test_high_pins(name, pins):
    Chip(name, pins=pins).start().show()


@pytest.mark.parametrize(
    ("name", "pins"),
    [
        ("rp2040", (30, 3)),
        ("rp2040", (2, -1)),
        ("rp2040", (2, 2)),
        ("rp2040", ("GP2", 3)),
        ("esp32", (34, 4)),
        ("esp32", (6, 4)),
        ("esp32s2", (46, 4)),
        ("esp32s3", (22, 4)),
        ("esp32c3", (22, 4)),
    ],
)
def test_an_unknown_pin_is_refused_before_any_is_touched(name, pins):
    chip = Chip(name, pins=pins)
    with pytest.raises(ValueError, match="not a free output"):
        chip.start()
    assert not chip.claimed


@pytest.mark.parametrize(
    ("name", "usable"),
    [
        ("RP2040", 0x3FFFFFFF),
        ("ESP32", 0x3_0EEFF03F),
        ("ESP32-PICO-D4", 0x3_0EECF03F),
        ("ESP32-S2FN4R2", 0x3FFE_003FFFFF),
        ("ESP32S3", 0x1FFFE_003FFFFF),
        ("ESP32C3", 0x3C07FF),
    ],
)
def test_each_chip_has_its_own_outputs(name, usable):
    identify = (
        Chip("esp32", machine_name=f"A board with {name}").importer.load("lv5239.hardware").identify
    )
    for pin in range(1, 64):
        with nullcontext() if usable >> pin & 1 else pytest.raises(ValueError):
            identify(0, pin)


@pytest.mark.parametrize("name", ["ESP32-C6", "ESP32C2", "ESP32-P4", "STM32F405RG"])
def test_an_unknown_chip_is_refused(name):
    with pytest.raises(ValueError, match=f"unknown chip {name}"):
        Chip("esp32", machine_name=f"A board with {name}").start()


@pytest.mark.parametrize("rate", [0, 99_999, 5_000_001, float("nan")])
def test_a_bit_rate_out_of_range_is_refused(rate):
    with pytest.raises(ValueError, match="100000-5000000"):
        Chip("rp2040").start(bit_rate=rate)
