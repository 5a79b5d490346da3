"""The REPL's port on the official firmware: the bulk read, and the documented way in its place."""

import random

import pytest

from lumabus import boardfile
from lumabus.emulator import boot
from lumabus.frames import PROTOCOLS
from support import untested_release

APP = b"""
import io, os, sys

class Terminal(io.IOBase):
    written = 0

    def readinto(self, buffer):
        return None

    def write(self, data):
        self.written += len(data)
        return len(data)

    def ioctl(self, request, argument):
        return 0

def setup(board):
    terminal = Terminal()

    @board.command("attach", "set a terminal")
    def attach():
        os.dupterm(terminal)

    @board.command("detach", "whether it was still set, and has been written to")
    def detach():
        return str(os.dupterm(None) is terminal and terminal.written > 0)

    @board.command("bulk", "whether the bulk read is loaded")
    def bulk():
        return str("controller.links.micropython_bulk" in sys.modules)
"""
RIGS = {
    "1.28": ("pico", "uf2", {}),
    "1.25": ("pico", "oldest_uf2", {}),
    "untested": ("pico", "uf2", {"main.py": untested_release.MAIN}),
    "esp32c3": ("esp32c3", "esp32c3_image", {}),
}


@pytest.fixture(scope="module", params=RIGS)
def rig(request, tmp_path_factory):
    name, official, files = RIGS[request.param]
    app = tmp_path_factory.mktemp("app") / "app.py"
    app.write_bytes(APP)
    config = boardfile.load(name) | {"lp3933": None, "lp8545": None, "zones": {}, "app": str(app)}
    config["lv5239"][0]["addresses"] = list(range(12))
    rig = boot(config, request.getfixturevalue(official), files=files)
    rig.port.write(PROTOCOLS["TPM2"](bytes(900)))
    assert rig.ask("bulk") == str(request.param != "untested")
    return rig


def test_a_frame_that_stops_and_starts_arrives_exactly(rig):
    """Its pieces come while the reader waits, while it fills, and after it has given up."""
    rng = random.Random(1)
    for pause_ms in (1, 3.5, 5, 15):
        values = bytes(rng.choices(b"\0\0\xff\x03\x07", k=900))
        frame = PROTOCOLS["AWA"](values)
        rig.port.write(frame[:40])
        rig.mcu.run(pause_ms)
        for at in range(40, 100, 3):
            rig.port.write(frame[at : at + 3])
            rig.mcu.run(0.2)
        rig.port.write(frame[100:])
        rig.mcu.run_until(lambda: rig.duties() == values[:288], 100)  # noqa: B023


def test_a_cut_frame_is_counted_and_the_console_goes_on(rig):
    rig.port.write(PROTOCOLS["TPM2"](bytes(288))[:100])
    rig.mcu.run(150)
    assert " cut=1 " in rig.ask("stats")


def test_the_users_terminal_survives_frames(rig):
    rig.ask("attach")
    rig.port.write(PROTOCOLS["TPM2"](b"abc" * 96))
    assert rig.ask("get 95") == "#616263"
    assert rig.ask("detach") == "True"


def test_thonny_gets_the_raw_repl(rig):
    rig.mcu.run(110)
    for key, pause_ms in ((3, 50), (1, 50), (3, 95), (3, 0)):
        rig.port.write(bytes([key]))
        rig.mcu.run(pause_ms)
    rig.port.read_until(b"raw REPL; CTRL-B to exit\r\n>", 500)
