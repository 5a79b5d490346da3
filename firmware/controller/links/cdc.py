"""The descriptors and class requests of a USB CDC-ACM function (CDC 1.2 and its PSTN subclass)."""

_SETUP = 1


def add_function(configuration: bytes, interface: int, endpoint: int, name: int) -> bytes:
    """`configuration`, with a function that uses two more interfaces and two more endpoints."""
    data, bulk = interface + 1, endpoint + 1
    whole = bytearray(configuration)
    for descriptor in (
        (0x0B, interface, 2, 2, 2, 0, 0),  # association: two interfaces, ACM
        (4, interface, 0, 1, 2, 2, 0, name),  # communication interface, no AT commands
        (0x24, 0, 0x20, 1),  # header: CDC 1.20
        (0x24, 1, 0, data),  # call management: none
        (0x24, 2, 6),  # ACM: line coding, line state and break
        (0x24, 6, interface, data),  # union
        (5, 0x80 | endpoint, 3, 8, 0, 16),  # notifications, never sent
        (4, data, 0, 2, 0x0A, 0, 0, 0),  # data interface
        (5, bulk, 2, 64, 0, 0),
        (5, 0x80 | bulk, 2, 64, 0, 0),
    ):
        whole.extend(bytes((len(descriptor) + 1,) + descriptor))
    whole[2], whole[3] = len(whole) & 255, len(whole) >> 8
    whole[4] += 2
    return bytes(whole)


class Requests:
    """Keeps the line coding for the host to read back. Neither it nor DTR changes anything."""

    def __init__(self) -> None:
        self._coding = bytearray(b"\x00\xc2\x01\x00\x00\x00\x08")  # 115200 baud, 8N1

    def answer(self, stage: int, request: memoryview) -> "bool | bytearray":
        """The buffer for the data stage, True to accept, or False to stall."""
        if stage != _SETUP:
            return True
        kind = request[0] << 8 | request[1]
        if kind in (0x2120, 0xA121):  # SET_LINE_CODING, GET_LINE_CODING
            return self._coding
        return kind in (0x2122, 0x2123)  # SET_CONTROL_LINE_STATE, SEND_BREAK
