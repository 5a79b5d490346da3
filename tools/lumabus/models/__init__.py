"""Strict models of the three chips, written from their datasheets.

A model sees only pin edges and bus bytes, and shares nothing with the driver that it judges.
`lumabus.fakes` wires them to pins and buses that a driver accepts.
"""

from .lp3933 import LP3933Model
from .lp8545 import LP8545Model
from .lv5239 import LV5239Bus
from .lv5239_chip import Load, LV5239Chip, allowed_watts
from .violations import DatasheetViolation, TimingViolation

__all__ = [
    "DatasheetViolation",
    "LP3933Model",
    "LP8545Model",
    "LV5239Bus",
    "LV5239Chip",
    "Load",
    "TimingViolation",
    "allowed_watts",
]
