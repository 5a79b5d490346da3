import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from support.lp_rigs import micropython, rig  # noqa: F401

# ruff: noqa: F811 (the imported fixtures)

EXAMPLES = Path(__file__).parents[2] / "examples"
pytestmark = pytest.mark.parametrize("rig", ["cpython", "micropython"], indirect=True)


def run(rig, name, bus, pins):
    """Run an example on a `machine` whose pins and bus lead to a model; return what it printed."""

    def pin(number, *_, **__):
        return pins.get(number)

    pin.IN = pin.OUT = pin.PULL_UP = 0
    machine = SimpleNamespace(Pin=pin, SPI=lambda *_, **__: bus, I2C=lambda *_, **__: bus)
    printed = []
    swap = "import sys; sys.modules.update(modules)"
    rig.python.run(swap, modules={"machine": machine, "time": rig.clock})
    try:
        rig.python.run((EXAMPLES / name).read_text(), print=lambda *words: printed.append(words))
    finally:
        rig.python.run("import sys; del sys.modules['machine'], sys.modules['time']")
        sys.modules["time"] = time
    return printed


def test_lp3933_keypad(rig):
    wires = rig.wiring.wire_lp3933(rig.clock)
    run(rig, "lp3933_keypad.py", wires.spi, {17: wires.ss, 20: wires.nrst})
    seen = []
    for _ in range(200):
        rig.clock.advance(10)
        seen.append(wires.model.light())
    assert {light["wled"] for light in seen} == {12.5}
    assert sum(light["r1"] > 0.166 for light in seen) == 25
    assert len({light["b2"] for light in seen}) > 50


def test_lp8545_backlight(rig):
    wires = rig.wiring.wire_lp8545(rig.clock)
    printed = run(rig, "lp8545_backlight.py", wires.i2c, {10: wires.en, 11: wires.fault})
    assert (wires.model.light(), wires.model.registers[0xA0]) == ([1] * 6, 111)
    assert printed == [("faults:", [])]
