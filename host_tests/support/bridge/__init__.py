"""Runs device code on real MicroPython against the chip models, which need CPython.

    with MicroPython() as python:
        chip = python.module("lp3933").LP3933(wires.spi, wires.ss)
        chip.wled_ma = 12.5  # runs there; its bus, pin and sleep calls come back here

`CPython` has the same methods, so one test body serves both.
"""

import importlib
import subprocess
import sys
from pathlib import Path

from controller.errors import Refused
from lumabus.paths import FIRMWARE, LIB

from . import peer

MICROPYTHON = Path(sys.executable).with_name("micropython")


class CPython:
    module = staticmethod(importlib.import_module)

    def run(self, source, **names):
        exec(source, names)


class MicroPython:
    def __enter__(self):
        command = [MICROPYTHON, "-X", "heapsize=32M"]
        self._process = process = subprocess.Popen(
            [*command, peer.__file__, LIB, FIRMWARE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            bufsize=1,
        )
        self._peer = peer.Peer(process.stdout.readline, process.stdin.write, errors=(Refused,))
        return self

    def __exit__(self, *_):
        self._process.communicate(timeout=30)

    def module(self, name):
        return self._peer.ask("import", name)

    def run(self, source, **names):
        self._peer.ask("exec", source, names)
