"""Host tools for Lumabus boards. `from lumabus import Lumabus` gives the client."""

from lumabus.client import Lumabus
from lumabus.errors import (
    BoardTimeoutError,
    ChipError,
    CommandError,
    InputError,
    LumabusError,
    PortError,
    ProtocolError,
    RangeError,
    StorageError,
)
from lumabus.session import Reply

__all__ = [
    "BoardTimeoutError",
    "ChipError",
    "CommandError",
    "InputError",
    "Lumabus",
    "LumabusError",
    "PortError",
    "ProtocolError",
    "RangeError",
    "Reply",
    "StorageError",
]
