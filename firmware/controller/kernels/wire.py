"""Recognise frame headers and text in received bytes."""

from controller import const
from controller.kernels.pointers import ptr8

# A header is told as its kind << 20 | the size of its whole frame. Viper cannot export a number,
# so the decoder repeats the ones that it needs.
_ADALIGHT = const(1)
_AWA = const(2)
_AWA_CALIBRATED = const(3)
_TPM2 = const(4)
_DMX = const(5)
_QUERY = const(6)  # any other Enttec message
_INCOMPLETE = const(-1)
_DAMAGED = const(-2)

_EDITING = const(1 << 8 | 1 << 9 | 1 << 21 | 1 << 27)  # backspace, tab, Ctrl-U and escape


def read_header(buffer: ptr8, at: int, end: int) -> int:
    """The header at `at`, _INCOMPLETE, _DAMAGED, or 0 if none starts there."""
    have = end - at
    if not have:
        return _INCOMPLETE
    magic = buffer[at]
    if magic != 0x41 and magic != 0xC9 and magic != 0x7E:
        return 0
    if have < 2:
        return _INCOMPLETE
    second = buffer[at + 1]
    if magic == 0x41:
        if second != 0x64 and second != 0x77:
            return 0
        if have < 3:
            return _INCOMPLETE
        if buffer[at + 2] == 0x61:
            base = _ADALIGHT << 20 | 9 if second == 0x64 else _AWA << 20 | 12
        elif buffer[at + 2] == 0x41 and second == 0x77:
            base = _AWA_CALIBRATED << 20 | 16
        else:
            return 0
        if have < 6:
            return _INCOMPLETE
        if buffer[at + 3] ^ buffer[at + 4] ^ buffer[at + 5] ^ 0x55:
            return _DAMAGED
        return base + 3 * (buffer[at + 3] << 8 | buffer[at + 4])
    if magic == 0xC9 and second != 0xDA:
        return 0
    if have < 4:
        return _INCOMPLETE
    if magic == 0xC9:
        return (_TPM2 << 20 | 5) + (buffer[at + 2] << 8 | buffer[at + 3])
    length = buffer[at + 3] << 8 | buffer[at + 2]
    if second == 6:
        return (_DMX << 20 | 5) + length
    return (_QUERY << 20 | 5) + length if length <= 600 and second < 128 else 0


def find_header(buffer: ptr8, at: int, stop: int, end: int, unchecked: int) -> int:
    """Where a header, whole or not, first starts before `stop`; else `stop`.

    Only Adalight and AWA headers count, unless `unchecked` admits the kinds with no checksum.
    """
    while at < stop:
        magic = buffer[at]
        if magic == 0x41 or (unchecked and (magic == 0xC9 or magic == 0x7E)):
            header = int(read_header(buffer, at, end))
            if header > 0 or header == _INCOMPLETE:
                return at
        at += 1
    return stop


def find_control(buffer: ptr8, at: int, end: int) -> int:
    """Where the first control character is, other than the editing keys; else `end`."""
    while at < end:
        byte = buffer[at]
        if byte < 32 and not _EDITING >> byte & 1:
            return at
        at += 1
    return end
