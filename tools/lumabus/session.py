"""The conversation with a board: each command is paired with its own reply, and events are kept."""

import os
import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple, Self

from lumabus import errors, words
from lumabus.ports import find_port
from lumabus.transport import Transport

DEFAULT_BAUDRATE = 115200
DEFAULT_TIMEOUT = 3.0
BAUDRATES = (2400, 12_000_000)  # opening a Pico at 1200 would start its bootloader
TIMEOUTS = (0.01, 3600.0)

_KEPT_LINES = 1000
# After a damaged frame the board ignores text until the line has been silent for 100 ms.
_FIRST_RETRY = 0.15
_REFUSALS = {"range": errors.RangeError, "chip": errors.ChipError, "storage": errors.StorageError}


class Reply(NamedTuple):
    """What followed `ok`, and the `# ` lines that came before it."""

    value: str
    notes: tuple[str, ...] = ()

    @property
    def fields(self) -> dict[str, str]:
        """The `key=value` words of the reply."""
        return dict(word.split("=", 1) for word in self.value.split() if "=" in word)


class Session:
    """An open board. Use it from one thread at a time."""

    def __init__(
        self,
        port: str | os.PathLike[str] | None = None,
        *,
        baudrate: int = DEFAULT_BAUDRATE,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> None:
        """Open a device or a pyserial URL, or the only board on USB, and wait until it answers.

        `timeout` is in seconds, and bounds every read and write, and the wait for a port that
        another program has open. `baudrate` matters on a UART only.
        """
        _require("baudrate", baudrate, *BAUDRATES)
        _require("timeout", timeout, *TIMEOUTS)
        self.port = (
            os.fspath(port) if port is not None else os.getenv("LUMABUS_PORT") or find_port()
        )
        self._timeout = timeout
        self._in_step = False
        self._marker = ""
        self._events: deque[str] = deque(maxlen=_KEPT_LINES)
        self._transport = Transport(self.port, baudrate, timeout)
        try:
            self.sync()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of the port. The lights stay as they are."""
        self._transport.close()

    def command(self, text: str, *, keep_case: bool = False) -> Reply:
        """Send one console line and return its reply. An `err` raises CommandError."""
        text = words.line(text, keep_case=keep_case)
        if not self._in_step:
            self.sync()
        self._drain()
        # Stays False after a timeout or Ctrl-C, when the reply may still be on its way.
        self._in_step = False
        self._transport.write(text.encode() + b"\n")
        notes: deque[str] = deque(maxlen=_KEPT_LINES)
        for line in self._lines(self._timeout):
            kind, _, rest = line.partition(" ")
            if kind == "#":
                notes.append(rest)
            elif kind == "ok":
                self._in_step = True
                return Reply(rest, tuple(notes))
            elif kind == "err" and self._marker not in rest:
                code, _, message = rest.partition(" ")
                # Line noise also draws an `err syntax`, and then our own reply is still to come.
                self._in_step = code != "syntax"
                raise _REFUSALS.get(code, errors.CommandError)(code, message)
        raise errors.BoardTimeoutError(
            f"no answer to `{text}` from {self.port} in {self._timeout:g} s; it may still have run"
        )

    def sync(self) -> None:
        """Wait until the board has dealt with all that was sent, and drop every older reply.

        The board quotes an unknown command back, so a random one marks a place in its output. The
        "?" also spoils any half line that an earlier program left, which must not be run.
        """
        self._in_step = False
        # Letters only: a digit 6 could pass for the end byte of a TPM2 frame that was cut short.
        self._marker = "?sync" + "".join(chr(97 + byte % 26) for byte in os.urandom(8))
        deadline = time.monotonic() + self._timeout
        pause = _FIRST_RETRY
        heard = ""
        while (left := deadline - time.monotonic()) > 0 or pause == _FIRST_RETRY:
            self._transport.write(self._marker.encode() + b"\r")
            for line in self._lines(min(pause, left)):
                if "err " in line and self._marker in line:
                    self._in_step = True
                    return
                heard = line or heard
            pause *= 2
        raise self._explain_silence(self._transport.pending.decode(errors="replace") or heard)

    def events(self, wait: float = 0) -> list[str]:
        """Return the `! ` lines since the last call, waiting up to `wait` seconds for a first."""
        _require("wait", wait, 0, TIMEOUTS[1])
        self._drain()
        if wait and not self._events:
            for _ in self._lines(wait):
                if self._events:
                    break
        events = list(self._events)
        self._events.clear()
        return events

    def _stream(self, frame: bytes) -> None:
        self._drain()
        in_step, self._in_step = self._in_step, False
        self._transport.write(frame)
        self._in_step = in_step

    def _lines(self, seconds: float) -> Iterator[str]:
        for line in self._transport.lines(time.monotonic() + seconds):
            if line.startswith("! "):
                self._events.append(line[2:])
            yield line

    def _drain(self) -> None:
        """Keep the events that have arrived. With no command open, the rest answers nothing."""
        for _ in self._lines(0):
            pass

    def _explain_silence(self, heard: str) -> errors.LumabusError:
        if heard.startswith(">"):
            return errors.ProtocolError(
                f"the board on {self.port} is at the Python prompt; reset it, or install the "
                "firmware with `lumabus flash`"
            )
        if heard:
            return errors.ProtocolError(
                f"{self.port} does not answer as a Lumabus board (it sent {heard[:40]!r}); "
                "check the port and the baud rate"
            )
        return errors.BoardTimeoutError(
            f"no answer from {self.port} in {self._timeout:g} s; is the firmware installed "
            "(`lumabus flash`), and is this its port?"
        )


def _require(name: str, value: float, least: float, most: float) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise errors.InputError(f"{name} must be a number from {least:.10g} to {most:.10g}")
