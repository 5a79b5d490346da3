"""Lets a command tidy up when it is told to end, as it does after Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

_ENDINGS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # Windows lacks the second, and alone has the third
_KILLED_BY_SIGNAL = 128  # a shell adds the signal's number to this


@contextmanager
def tidy_endings() -> Iterator[None]:
    """Turn those signals into SystemExit. One that is ignored, as under `nohup`, stays ignored."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)):
                if signal.getsignal(number) == signal.SIG_DFL:
                    restore.callback(signal.signal, number, signal.signal(number, _end))
        yield


def _end(number: int, _frame: object) -> NoReturn:
    sys.exit(_KILLED_BY_SIGNAL + number)
