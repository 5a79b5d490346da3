"""The output's viper kernels on the host's MicroPython, judged by the model from its bus."""

import subprocess

import pytest

from lumabus import boardfile, image
from lumabus.models import LV5239Bus
from support.bridge import MICROPYTHON
from support.dither import GREYS, check_dark_greys, ideal, means

# Prints the bus's bytes for each millisecond, and then the modules that were imported.
SCRIPT = """
import micropython, sys
sys.path[:0] = [".", "lib"]
from controller.output.pipeline import Output
from lv5239 import SpiTwoWire

class Board:
    now, tape, size = 2**29 - 9, bytearray(2000), 0
    def ticks_ms(self):
        return self.now & 2**29 - 1
    def framer(self, table):
        return SpiTwoWire(self)
    def init(self, **settings):
        pass
    def write(self, data):
        for index in range(len(data)):
            self.tape[(self.size + index) % 2000] = data[index]
        self.size += len(data)

def play(board, output, picture):
    for ms in range(200):
        board.size = 0
        micropython.heap_lock()
        board.now += 1
        if ms % 48 == 0:
            output.dim(1000)
            output.show(picture)
        output.poll(1)
        output.refresh(1)
        micropython.heap_unlock()
        print(board.tape[: board.size].hex())

board = Board()
output = Output(board, config)
output.set_full_on(masks)
output.show(bytearray(96))
play(board, output, bytearray(picture))
print(*sys.modules)
"""


def run(folder, picture, masks=(), bus=None, **light):
    """Samples of the time and the 96 duties, the model at the end, and the modules imported."""
    config = boardfile.load("pico")
    config["lv5239"][0] |= {"addresses": [0, 1, 2, 3], "framer": "spi", "spi": 1, "reset": None}
    config["lv5239"][0] |= bus or {}
    config["light"] |= light
    image.build(config | {"zones": {}}, folder, arch="host")
    source = f"config, picture, masks = {config, picture, list(masks)!r}\n{SCRIPT}"
    result = subprocess.run([MICROPYTHON, "-c", source], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    *tapes, modules = result.stdout.splitlines()
    model, samples = LV5239Bus(range(4)), []
    for ms, tape in enumerate(tapes):
        model.shift(bytes.fromhex(tape))
        samples.append((ms, model.duties()))
    return samples, model, modules


def test_dither_tells_the_darkest_greys_apart_without_allocating(tmp_path):
    picture = bytes(grey for grey in GREYS for _ in "RGB")
    samples, _, _ = run(tmp_path, picture, gamma=2.2, dither=True)
    check_dark_greys(means(samples)[::3])


@pytest.mark.parametrize(("dither", "steps"), [(True, 0.1), (False, 1.5)])
def test_every_stage_at_once_allocates_nothing(tmp_path, dither, steps):
    bus = {"order": "GRB", "balance": [100, 80, 60]}
    picture = b"\0\x64\xc8" + b"\xff" * 93
    samples, _, _ = run(tmp_path, picture, [2], bus, gamma=2.2, supply_ma=100, dither=dither)
    green, red, blue = means(samples)[:3]
    assert 45 < red < 55
    wanted = (red * ideal(100) / 255 * 0.8, red * ideal(200) / 255 * 0.6)
    assert (green, blue) == pytest.approx(wanted, abs=steps)


def test_what_a_board_does_not_use_is_not_imported(tmp_path):
    _, model, modules = run(tmp_path, b"abc" * 32)
    assert model.duties() == b"abc" * 32 and "controller.output.pipeline" in modules
    assert not [
        part
        for part in ("dither", "fine", "pace", "balance", "full_on", "scaler", "heat")
        if part in modules
    ]
