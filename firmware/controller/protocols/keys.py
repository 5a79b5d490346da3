"""The control keys with which a person, an editor or mpremote asks for the REPL."""

from controller import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.protocols.history import History
    from controller.protocols.inbox import Inbox

_CTRL_C = b"\x03"
_FOR_THE_REPL = (1, 2, 4)  # Ctrl-A, -B and -D: raw REPL, friendly REPL, soft reset
_MOST_CTRL_CS = const(3)
_MPREMOTE = b"\x03\r\x01"


def handover(keys: bytes, history: "History") -> "bytes | None":
    """If `keys` ask for the REPL, those that it should then read.

    A few come at once, and only Ctrl-C repeats. More are the end of a dim picture.
    """
    # Straight after a frame they may be its spill, unless they are just what mpremote sends.
    if history.live_ms > 0 and not history.rested and keys != _MPREMOTE:
        return None
    others = [key for key in keys if key in _FOR_THE_REPL]
    if not 0 < keys.count(_CTRL_C) <= _MOST_CTRL_CS or len(set(others)) < len(others):
        return None
    return bytes(key for key in keys[keys.find(_CTRL_C) :] if key in _FOR_THE_REPL)


def condense(keys: bytes, history: "History", inbox: "Inbox") -> None:
    """Keep only what the keys at the end of the inbox mean, so that Ctrl-C can be held down."""
    rest = handover(keys, history)
    if rest is not None:
        at = inbox.end - len(keys)
        inbox.end = at + len(_CTRL_C + rest)
        inbox.data[at : inbox.end] = _CTRL_C + rest
