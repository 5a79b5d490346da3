"""The control keys with which a person, an editor or mpremote asks for the REPL.

Nothing here allocates, so that a board that has run out of memory can still be flashed.
"""

from controller import const

_CTRL_A = const(1)  # the raw REPL
_CTRL_B = const(2)  # the friendly REPL
_CTRL_C = const(3)
_CTRL_D = const(4)  # a soft reset
_KEYS = (_CTRL_A, _CTRL_B, _CTRL_C, _CTRL_D, 10, 13)
_FOR_THE_REPL = {_CTRL_A: b"\x01", _CTRL_B: b"\x02", _CTRL_D: b"\x04"}
_MOST_KEYS = const(31)
_MOST_CTRL_CS = const(3)


def only_keys(data: bytearray, at: int, end: int) -> bool:
    if not 0 < end - at <= _MOST_KEYS:
        return False
    while at < end and data[at] in _KEYS:
        at += 1
    return at == end


def handover(data: bytearray, at: int, end: int) -> "bytes | None":
    """If `data[at:end]` asks for the REPL, the key that it should then read, if any.

    A few keys come at once, and only Ctrl-C repeats. More are the end of a dim picture.
    """
    if not only_keys(data, at, end):
        return None
    ctrl_cs, others, result = 0, 0, b""
    while at < end:
        key = data[at]
        at += 1
        if key == _CTRL_C:
            ctrl_cs += 1
        elif key in _FOR_THE_REPL:
            if others & 1 << key:
                return None
            others |= 1 << key
            if ctrl_cs and not (result and key == _CTRL_D):
                result = _FOR_THE_REPL[key]
    return result if 0 < ctrl_cs <= _MOST_CTRL_CS else None
