"""The streaming protocols: one entry for each, at the end of this file."""

import sys
from array import array

from controller import const
from controller.platform import THUMB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from controller.kernels.awa import add_awa
elif THUMB:
    from controller.kernels.awa_thumb import add_awa
elif sys.implementation.name == "circuitpython":
    from controller.kernels.awa_circuitpython import add_awa
else:
    from controller.kernels.awa import add_awa

NO_HEADER = const(-1)
BAD_HEADER = const(-2)


class Protocol:
    """A frame is `header` bytes that start with `magic`, a payload, and `trailer` bytes.

    `length(data, at)` reads the payload's length from a header, or gives NO_HEADER or BAD_HEADER.
    The trailer ends in the byte `end`, or in AWA's sums if it is `summed`, or is not checked.
    `refusal(data, size)` names the cause if a sound frame cannot be shown.
    """

    def __init__(
        self,
        magic: bytes,
        header: int,
        length: "Callable[[bytearray, int], int]",
        trailer: int,
        *,
        before_channels: int = 0,
        end: "int | None" = None,
        summed: bool = False,
        refusal: "Callable[[bytearray, int], str | None] | None" = None,
    ) -> None:
        self.magic = magic
        self.header = header
        self.length = length
        self.trailer = trailer
        self.first_channel = header + before_channels
        self.end = end
        self.seam = b"" if end is None else bytes((end, magic[0]))  # where two frames meet
        self.trusted = end is None  # those have a check in the header, so a false one is rare
        self.summed = summed
        self.refusal = refusal


# Adalight, and HyperHDR's AWA, which adds three sums.

_ADA_HIGH = const(3)
_ADA_LOW = const(4)
_ADA_CHECK = const(5)
_ADA_HEADER = const(6)
_ADA_CHECK_SEED = const(0x55)
_AWA_CALIBRATION = const(4)
_AWA_SUMS = const(3)
_F1 = const(0)
_F2 = const(1)
_EXT = const(2)
_POSITION = const(3)
_EXT_AVOIDED = const(0x41)  # "A", which would look like the next header
_EXT_INSTEAD = const(0xAA)


def _rgb_length(data: bytearray, at: int) -> int:
    high, low = data[at + _ADA_HIGH], data[at + _ADA_LOW]
    if high ^ low ^ _ADA_CHECK_SEED != data[at + _ADA_CHECK]:
        return BAD_HEADER
    return 3 * (high * 256 + low + 1)


def _rgbw_length(data: bytearray, at: int) -> int:
    length = _rgb_length(data, at)
    return length if length < 0 else length // 3 * 4


class AwaSums:
    """The sums of the frame at the start of `data`."""

    def __init__(self) -> None:
        self._sums = array("I", (0, 0, 0, 0))
        self.clear()

    def clear(self) -> None:
        self._sums[_POSITION] = 0
        self._next = _ADA_HEADER

    def add(self, data: bytearray, end: int, moved_to: int) -> None:
        """Sum up to `end`. The bytes from there on will next be found at `moved_to`."""
        add_awa(data, self._next, end, self._sums)
        self._next = moved_to

    def agree(self, data: bytearray, size: int) -> bool:
        """Sum the rest, compare with the frame's last three bytes, and be ready for the next."""
        sums, at = self._sums, size - _AWA_SUMS
        add_awa(data, self._next, at, sums)
        sums[_POSITION] = 0
        self._next = _ADA_HEADER
        ext = sums[_EXT] % 255
        return (
            data[at + _F1] == sums[_F1] % 255
            and data[at + _F2] == sums[_F2] % 255
            and data[at + _EXT] == (_EXT_INSTEAD if ext == _EXT_AVOIDED else ext)
        )


# TPM2.

_TPM2_HIGH = const(2)
_TPM2_LOW = const(3)


def _tpm2_length(data: bytearray, at: int) -> int:
    return data[at + _TPM2_HIGH] * 256 + data[at + _TPM2_LOW]


# Enttec USB Pro. One label carries DMX; with the others a host asks what `enttec` answers.

_LABEL = const(1)
_ENTTEC_LOW = const(2)
_ENTTEC_HIGH = const(3)
_ENTTEC_HEADER = const(4)
_START_CODE = const(4)
_ENTTEC_END = const(0xE7)
_LAST_LABEL = const(127)
_LONGEST_MESSAGE = const(600)


def _dmx_length(data: bytearray, at: int) -> int:
    return data[at + _ENTTEC_HIGH] * 256 + data[at + _ENTTEC_LOW]


def _query_length(data: bytearray, at: int) -> int:
    length = _dmx_length(data, at)
    if length > _LONGEST_MESSAGE or data[at + _LABEL] > _LAST_LABEL:
        return NO_HEADER
    return length


def _no_levels(data: bytearray, size: int) -> "str | None":
    return "start_code" if data[_START_CODE] else None


ADALIGHT = Protocol(b"Ada", _ADA_HEADER, _rgb_length, 0)
FRAMES = (
    ADALIGHT,
    Protocol(b"Awa", _ADA_HEADER, _rgb_length, _AWA_SUMS, summed=True),
    Protocol(b"AwA", _ADA_HEADER, _rgb_length, _AWA_CALIBRATION + _AWA_SUMS, summed=True),
    Protocol(b"AWa", _ADA_HEADER, _rgbw_length, _AWA_SUMS, refusal=lambda data, size: "rgbw"),
    Protocol(b"\xc9\xda", 4, _tpm2_length, 1, end=0x36),
    Protocol(
        b"\x7e\x06",
        _ENTTEC_HEADER,
        _dmx_length,
        1,
        before_channels=1,
        end=_ENTTEC_END,
        refusal=_no_levels,
    ),
)
QUERY = Protocol(b"\x7e", _ENTTEC_HEADER, _query_length, 1, end=_ENTTEC_END)
