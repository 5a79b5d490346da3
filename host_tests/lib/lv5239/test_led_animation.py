"""Adafruit's LED_Animation, unchanged, on the driver under Blinka."""

import importlib
import random

import pytest

from lumabus.fakes import blinka
from lv5239 import LV5239, PinTwoWire

GOLD = (255, 160, 0)
ANIMATIONS = {
    "Rainbow": {"period": 1},
    "Chase": {"color": GOLD},
    "Comet": {"color": GOLD, "tail_length": 4},
    "Pulse": {"color": GOLD, "period": 1},
    "Sparkle": {"color": GOLD},
}


@pytest.mark.parametrize("name", ANIMATIONS)
def test_animation(name, monkeypatch):
    module = importlib.import_module(f"adafruit_led_animation.animation.{name.lower()}")
    now = 0
    for user in ("animation", "animation.rainbow", "pulse_generator"):
        user = importlib.import_module(f"adafruit_led_animation.{user}")
        monkeypatch.setattr(user, "monotonic_ms", lambda: now, raising=False)
    random.seed(1)
    wires = blinka.wire_lv5239([0, 1])
    pixels = LV5239(PinTwoWire(wires.sclk, wires.sdata), [0, 1])
    animation = getattr(module, name)(pixels, speed=0.05, **ANIMATIONS[name])
    pictures = set()
    for now in range(100, 1100, 100):  # noqa: B007
        assert animation.animate()
        assert wires.model.duties() == b"".join(map(bytes, pixels))
        pictures.add(wires.model.duties())
    assert len(pictures) >= 4
