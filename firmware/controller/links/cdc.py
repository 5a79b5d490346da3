"""The descriptors and requests of a USB CDC-ACM function (CDC 1.2 and its PSTN subclass)."""

import struct

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

IN = const(0x80)  # in an endpoint's address
PACKET = const(64)

# Types of descriptor.
_INTERFACE = const(4)
_ENDPOINT = const(5)
_ASSOCIATION = const(0x0B)
_FUNCTIONAL = const(0x24)

# Places in the configuration descriptor.
_TOTAL_LENGTH = const(2)
_INTERFACE_COUNT = const(4)

_COMMUNICATION = const(2)
_ACM = const(2)
_DATA = const(0x0A)
_BULK = const(2)
_INTERRUPT = const(3)

_SETUP_STAGE = const(1)
# A request's type, then its number.
_CLEAR_ENDPOINT_FEATURE = const(0x0201)
_SET_ENDPOINT_FEATURE = const(0x0203)
_SET_LINE_CODING = const(0x2120)
_GET_LINE_CODING = const(0xA121)
_SET_CONTROL_LINE_STATE = const(0x2122)
_SEND_BREAK = const(0x2123)
_HALT = const(0)


def add_function(configuration: bytes, interface: int, endpoint: int, name: int) -> bytes:
    """`configuration`, with a function that uses two more interfaces and two more endpoints."""
    data, bulk = interface + 1, endpoint + 1
    whole = bytearray(configuration)
    for descriptor in (
        (_ASSOCIATION, interface, 2, _COMMUNICATION, _ACM, 0, 0),
        (_INTERFACE, interface, 0, 1, _COMMUNICATION, _ACM, 0, name),  # no AT commands
        (_FUNCTIONAL, 0, 0x20, 1),  # header: CDC 1.20
        (_FUNCTIONAL, 1, 0, data),  # call management: none
        (_FUNCTIONAL, 2, 6),  # ACM: line coding, line state and break
        (_FUNCTIONAL, 6, interface, data),  # union
        (_ENDPOINT, IN | endpoint, _INTERRUPT, 8, 0, 16),  # notifications, never sent
        (_INTERFACE, data, 0, 2, _DATA, 0, 0, 0),
        (_ENDPOINT, bulk, _BULK, PACKET, 0, 0),
        (_ENDPOINT, IN | bulk, _BULK, PACKET, 0, 0),
    ):
        whole.extend(bytes((len(descriptor) + 1,) + descriptor))
    struct.pack_into("<H", whole, _TOTAL_LENGTH, len(whole))
    whole[_INTERFACE_COUNT] += 2
    return bytes(whole)


class Requests:
    """Keeps the line coding for the host to read back. Neither it nor DTR changes anything.

    `on_halt(endpoint, halted)` is called after TinyUSB has set or cleared a halt for the host.
    """

    def __init__(self, on_halt: "Callable[[int, bool], None]") -> None:
        self._on_halt = on_halt
        self._coding = bytearray(b"\x00\xc2\x01\x00\x00\x00\x08")  # 115200 baud, 8N1

    def answer(self, stage: int, request: memoryview) -> "bool | bytearray":
        """The buffer for the data stage, True to accept, or False to stall."""
        if stage != _SETUP_STAGE:
            return True
        request_type, number, value, index = struct.unpack_from("<BBHH", request)
        kind = request_type * 256 + number
        if kind in (_SET_LINE_CODING, _GET_LINE_CODING):
            return self._coding
        if kind in (_SET_ENDPOINT_FEATURE, _CLEAR_ENDPOINT_FEATURE) and value == _HALT:
            self._on_halt(index, kind == _SET_ENDPOINT_FEATURE)  # TinyUSB answers these itself
        return kind in (_SET_CONTROL_LINE_STATE, _SEND_BREAK)
