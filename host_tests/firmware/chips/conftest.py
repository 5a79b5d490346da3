import time
from types import SimpleNamespace

import pytest

from controller.errors import Refused
from lumabus import fakes
from support.bridge import CPython
from support.lp_rigs import micropython  # noqa: F401

PINS = {
    "lp3933": {"spi": 0, "sck": 18, "si": 19, "so": 16, "ss": 17, "nrst": 20, "bits": {}},
    "lp8545": {"i2c": 0, "sda": 8, "sclk": 9, "en": 10, "fault": 11, "r_iset_kohm": 16},
}


class Bench:
    """One console chip on its model, with the runtime and the main loop that it expects."""

    def __init__(self, python, name, model=None, connected=True, start_ms=0, **config):
        self.clock = fakes.Clock()
        config = PINS[name] | {"settings": {}} | config
        resistor = {key: config[key] for key in config.keys() & {"r_iset_kohm"}}
        self.wires = getattr(fakes, f"wire_{name}")(self.clock, **resistor, **(model or {}))
        self.model = self.wires.model
        self.model.connected = connected
        self.events = []
        self.longest_ms = 0  # for which a poll or a step of a command has held the loop
        self._start_ms = start_ms
        self.chip = python.module(f"controller.chips.{name}").Chip(config, self, self.events.append)
        self._name = name
        self._commands = python.module(f"controller.console.commands.{name}")
        self._parts = SimpleNamespace(chips={name: self.chip}, timeout=None)

    def ticks_ms(self):
        return (self._start_ms + self.clock.ns // 1_000_000) % (1 << 29)

    def idle(self):
        self.clock.advance(0.25)

    def output(self, pin, level):
        wire = getattr(self.wires, {10: "en", 17: "ss", 20: "nrst"}[pin])
        wire(level)
        return wire

    def input(self, pin):
        return self.wires.fault

    def spi(self, id, baudrate, sck, mosi, miso):
        self.wires.spi.init(baudrate)
        return self.wires.spi

    def i2c(self, id, scl, sda):
        return self.wires.i2c

    def _timed(self, call, *args):
        before = self.clock.ns
        try:
            return call(*args)
        finally:
            self.longest_ms = max(self.longest_ms, (self.clock.ns - before) / 1e6)

    def run(self, ms):
        poll = self.chip.poll
        for _ in range(ms // 20):
            self.clock.advance(20)
            self._timed(poll, 20)

    def finish(self, steps):
        for _ in range(2000):
            try:
                self._timed(next, steps)
            except StopIteration as end:
                return end.value
            self.clock.advance(1)
        raise AssertionError("the command never ended")

    def command(self, line):
        try:
            answer = self.begin(line)
            return answer if answer is None or isinstance(answer, str) else self.finish(answer)
        except ValueError as error:  # as the session answers it
            raise Refused("range", str(error)) from error

    def begin(self, line):
        return self._timed(getattr(self._commands, self._name), self._parts, line.split())

    def help(self):
        return list(getattr(self._commands, f"{self._name}_help")(self._parts))

    def refusal(self, line):
        with pytest.raises(Refused) as refused:
            self.command(line)
        return refused.value.args


@pytest.fixture(params=["cpython", "micropython"])
def make(request):
    python = request.getfixturevalue("micropython") if request.param != "cpython" else CPython()
    python.module("regfield").time = None  # the firmware must never sleep
    yield lambda name, **options: Bench(python, name, **options)
    python.module("regfield").time = time
