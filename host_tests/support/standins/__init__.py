"""Stand-ins for boards that have no emulator: the firmware runs on them from main.py, on CPython.

Buffers, blocking and register addresses follow MicroPython 1.25's source and the vendors' headers.
The time that Python itself takes is a guess, so nothing here says how fast a board is.
"""

from .board import StandIn
from .serial import BridgeConsole, JtagConsole, TinyUsbConsole

__all__ = ["BridgeConsole", "JtagConsole", "StandIn", "TinyUsbConsole"]
