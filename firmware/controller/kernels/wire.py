"""Tell text from binary data in received bytes."""

from controller import const
from controller.kernels.pointers import ptr8

_SPACE = const(32)
# A bit for each control character that belongs in text.
_EDITING = const(1 << 8 | 1 << 9 | 1 << 21 | 1 << 27)  # backspace, tab, Ctrl-U and escape
_LINE_ENDS = const(1 << 10 | 1 << 13)


def find_control(buffer: ptr8, at: int, end: int, past_line_ends: int) -> int:
    """Where the first control character is, other than the editing keys; else `end`."""
    allowed = _EDITING | _LINE_ENDS if past_line_ends else _EDITING
    while at < end:
        byte = buffer[at]
        if byte < _SPACE and not allowed >> byte & 1:
            return at
        at += 1
    return end
