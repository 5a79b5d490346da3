"""The control keys with which a person, an editor or mpremote asks for the REPL."""

from controller import const

CTRL_C = b"\x03"
_FOR_THE_REPL = (1, 2, 4)  # Ctrl-A, -B and -D: raw REPL, friendly REPL, soft reset
_MOST_CTRL_CS = const(3)
MPREMOTE = b"\x03\r\x01"


def handover(keys: bytes) -> "bytes | None":
    """If `keys` ask for the REPL, those that it should then read.

    A few come at once, and only Ctrl-C repeats. More are the end of a dim picture.
    """
    others = [key for key in keys if key in _FOR_THE_REPL]
    if not 0 < keys.count(CTRL_C) <= _MOST_CTRL_CS or len(set(others)) < len(others):
        return None
    return bytes(key for key in keys[keys.find(CTRL_C) :] if key in _FOR_THE_REPL)
