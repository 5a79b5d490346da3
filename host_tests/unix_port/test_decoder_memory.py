"""The built decoder on the host's MicroPython, with no memory to be had."""

import subprocess

from lumabus import image
from lumabus.frames import PROTOCOLS
from support.bridge import MICROPYTHON

PROGRAM = """
import micropython
from controller.protocols.decoder import Decoder

class Wire:
    skip, channels, max_channels = 0, 24, 4800

    def __init__(self, burst):
        self.burst = burst
        self.frames, self.faults, self.handover = 0, 0, None

    def read(self, buffer, at, limit):
        count = min(limit, len(self.data) - self.at)
        for index in range(count):
            buffer[at + index] = self.data[self.at + index]
        self.at += count
        return count

    def show(self, values, count):
        self.frames += 1

    def line(self, raw):
        pass

    def is_echo(self, raw):
        return False

    def interrupt(self, handover):
        self.handover = handover

def run(wire, decoder, data):
    wire.data, wire.at = data, 0
    micropython.heap_lock()
    for _ in range(200):
        try:
            decoder.poll(10)
        except MemoryError:
            wire.faults += 1
    micropython.heap_unlock()

for burst in (0, 5):
    wire = Wire(burst)
    decoder = Decoder(wire, wire, wire)
    for data in %r:
        run(wire, decoder, data)
    print(wire.frames, wire.faults, wire.handover)
"""


def test_frames_and_the_way_to_the_repl_need_no_memory(tmp_path):
    image.build("pico", tmp_path, arch="host")
    pictures = [bytes(24), b"A" * 24, b"\x07" * 2400]
    sent = b"".join(encode(picture) * 3 for encode in PROTOCOLS.values() for picture in pictures)
    (tmp_path / "program.py").write_text(
        PROGRAM % [sent + b"\0\0\noff\n", b"ok^M^J", b"Adam is", b"info\n\r\x03\r\x01"]
    )
    result = subprocess.run([MICROPYTHON, "program.py"], cwd=tmp_path, capture_output=True)
    assert (
        result.stdout + result.stderr == b"36 4 b'\\x01'\n" * 2
    )  # each of the four texts fails once
