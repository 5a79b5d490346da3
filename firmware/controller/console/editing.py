"""What the editing keys make of a typed line."""

from controller import const

_BACKSPACE = const(0x08)
_CTRL_U = const(0x15)
_ESCAPE = const(0x1B)
_DELETE = const(0x7F)
_FIRST_FINAL = const(0x40)  # of the bytes that end an escape sequence
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"

# How far an escape sequence has come.
_OUTSIDE = const(0)
_BEGUN = const(1)
_IN_ARGUMENTS = const(2)


def _continues_character(byte: int) -> bool:
    """Whether this is a later byte of a UTF-8 character."""
    return 0x80 <= byte < 0xC0


def edit(line: bytes) -> bytes:
    """Drop a byte-order mark and cursor keys, and apply backspace and Ctrl-U."""
    if line.startswith(_BYTE_ORDER_MARK):
        line = line[len(_BYTE_ORDER_MARK) :]
    kept: list[int] = []
    escape = _OUTSIDE
    for byte in line:
        if byte == _ESCAPE:
            escape = _BEGUN
        elif escape == _BEGUN and chr(byte) in "O[":
            escape = _IN_ARGUMENTS
        elif escape == _IN_ARGUMENTS:
            escape = _IN_ARGUMENTS if byte < _FIRST_FINAL else _OUTSIDE
        elif byte == _CTRL_U:
            kept = []
        elif byte in (_BACKSPACE, _DELETE):
            while kept and _continues_character(kept.pop()):
                pass
        else:
            escape = _OUTSIDE
            kept.append(byte)
    return bytes(kept)


def redraw(shown: bytes, line: bytes) -> bytes:
    """What turns `shown` into `line` on a terminal."""
    erased = 0
    while not line.startswith(shown):
        erased += not _continues_character(shown[-1])
        shown = shown[:-1]
    return b"\b \b" * erased + line[len(shown) :]
