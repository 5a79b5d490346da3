"""The DMXEnttecPro package takes the simulator's port for an Enttec USB Pro."""

import subprocess
import sys
from contextlib import closing

from DMXEnttecPro import Controller

from lumabus import Lumabus
from lumabus.sim import serve
from support.waiting import PATIENCE, eventually


def test_every_value_reaches_the_chips():
    with serve("pico") as (board, port), closing(Controller(port)) as dmx:
        dmx.set_dmx_parameters(output_rate=0, user_defined_bytes=b"\nset 255 red\n")
        for level in range(50):
            dmx.set_all_channels(level, submit_after=True)
        for channel in range(512):
            dmx.set_channel(channel + 1, channel % 256)
        dmx.submit()
        assert eventually(lambda: board.duties() == bytes(range(256)) * 2 + bytes(256))


def test_the_sim_command_takes_frames_and_then_commands():
    command = [sys.executable, "-m", "lumabus", "sim", "--serial"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as sim:
        try:
            port = sim.stdout.readline().strip()
            with closing(Controller(port, dmx_size=24, auto_submit=True)) as dmx:
                dmx.set_channel(23, 3)  # Ctrl-C, to a REPL
                dmx.set_channel(24, 13)
            with Lumabus(port, timeout=PATIENCE) as lights:
                assert lights.get(7) == (0, 3, 13)
                assert (lights.stats()["frames"], lights.stats()["rejected"]) == ("2", "0")
        finally:
            sim.terminate()
