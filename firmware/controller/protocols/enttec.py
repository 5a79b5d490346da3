"""What a board answers when OLA asks which Enttec USB Pro it has found."""

from controller import const
from controller.protocols.formats import QUERY

_PARAMETERS = const(3)
_SERIAL_NUMBER = const(10)
_MANUFACTURER = const(77)
_DEVICE = const(78)
_LONGEST_QUERY = const(7)  # every answer is longer, so one that a tty echoes is not answered


def answer(message: bytes, name: str, serial_number: bytes) -> "bytes | None":
    """None for a message that is not one of the four queries."""
    label = message[len(QUERY.magic)]
    data = {
        _PARAMETERS: b"\x00\x01\x09\x01\x28",  # firmware 1.0 keeps RDM off; break, mark, rate
        _SERIAL_NUMBER: serial_number,
        _MANUFACTURER: b"\xff\x7fLumabus",  # from ESTA's range for prototypes
        _DEVICE: b"\x01\x00" + name.encode(),
    }.get(label)
    if data is None or len(message) > _LONGEST_QUERY:
        return None
    return QUERY.magic + bytes((label, len(data), 0)) + data + message[-1:]
