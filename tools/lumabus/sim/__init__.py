"""The real firmware on CPython, lighting the chip models.

with SimulatedBoard("pico") as board:
    assert board.command("set 3 red") == "ok"
    assert board.pixel(3) == (255, 0, 0)
"""

from lumabus.sim.board import SimulatedBoard
from lumabus.sim.port import serve

__all__ = ["SimulatedBoard", "serve"]
