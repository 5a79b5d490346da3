"""A serial port that gives lines, never waits without a limit, and does not reset an ESP32."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from lumabus import ports
from lumabus.errors import BoardTimeoutError, PortError

# Fixed, because pyserial sets the whole port up again whenever its timeout changes.
_READ_SLICE = 0.02
_LONGEST_LINE = 16384
_WINDOWS_DEVICE = "\\\\.\\"  # as in \\.\COM12
_BUSY_RETRY = 0.02
_BUSY = "another program is using it"
_MISSING = "there is no such port; is the board plugged in?"
_CAUSES = {
    errno.ENOENT: _MISSING,
    errno.EACCES: "permission denied; on Linux, join the group that owns it (often dialout)",
    errno.EAGAIN: _BUSY,
    errno.EBUSY: _BUSY,
}
# There pyserial gives no errno, and only the name of the exception is in English.
_WINDOWS_CAUSES = {"FileNotFoundError(": _MISSING, "PermissionError(": _BUSY}


class Transport:
    """One open port, named by a device or a pyserial URL."""

    def __init__(self, port: str, baudrate: int, timeout: float) -> None:
        self.port = port
        self.pending = bytearray()  # received, but not yet a whole line
        self._serial = _open_when_free(port, baudrate, timeout)

    def write(self, data: bytes) -> None:
        with self._watching():
            try:
                self._serial.write(data)
            except serial.SerialTimeoutException:
                # Unsent bytes would run late, and make the system's close() wait for them.
                with suppress(Exception):
                    self._serial.reset_output_buffer()
                raise BoardTimeoutError(
                    f"the board on {self.port} took no data for {self._serial.write_timeout:g} s"
                ) from None

    def lines(self, deadline: float) -> Iterator[str]:
        """Yield lines until `time.monotonic()` passes the deadline, and those received by then."""
        expired = False
        while True:
            while b"\n" in self.pending:
                line, _, self.pending = self.pending.partition(b"\n")
                yield line.decode(errors="replace").strip()
            if expired:
                return
            # One last look follows the deadline, in case it was this process that stalled.
            expired = time.monotonic() >= deadline
            del self.pending[:-_LONGEST_LINE]
            with self._watching():
                if not expired:
                    self.pending += self._serial.read(1)
                while len(self.pending) <= _LONGEST_LINE and (count := self._serial.in_waiting):
                    self.pending += self._serial.read(count)

    def close(self) -> None:
        # An ESP32 board resets while RTS is asserted without DTR, so RTS goes first.
        with suppress(OSError):  # a pseudo-terminal has neither line, nor has a pulled cable
            self._serial.rts = False
            self._serial.dtr = False
        with suppress(OSError):
            self._serial.close()

    @contextmanager
    def _watching(self) -> Iterator[None]:
        if not self._serial.is_open:
            raise PortError(f"{self.port} has been closed")
        try:
            yield
        except BoardTimeoutError:
            raise
        except OSError as error:
            raise PortError(f"lost {self.port}; was the cable pulled?") from error


def _open_when_free(port: str, baudrate: int, timeout: float) -> serial.Serial:
    deadline = time.monotonic() + timeout
    while True:
        try:
            return _open(port, baudrate, timeout)
        except Exception as error:  # pyserial's URL handlers raise all sorts
            cause = _cause(error)
            if cause != _BUSY:
                raise PortError(f"cannot open {port}: {cause}") from error
            if time.monotonic() >= deadline:
                raise PortError(f"cannot open {port}: {cause}; waited {timeout:g} s") from error
        time.sleep(_BUSY_RETRY)


def _cause(error: Exception) -> str:
    for name, cause in _WINDOWS_CAUSES.items():
        if name in str(error):
            return cause
    return _CAUSES.get(getattr(error, "errno", 0), str(error))


def _open(port: str, baudrate: int, timeout: float) -> serial.Serial:
    connection = serial.serial_for_url(port, baudrate, timeout=_READ_SLICE, do_not_open=True)
    if os.name == "posix":
        connection.exclusive = True
    if not port.lower().startswith("rfc2217://"):  # which refuses one, and has its own of 5 s
        connection.write_timeout = timeout
    # DTR must end up asserted, or MicroPython sends nothing over USB. Opening asserts DTR and RTS
    # together, except with the Windows CP210x driver, where they have to be raised in order.
    name = port.upper().removeprefix(_WINDOWS_DEVICE)
    by_hand = sys.platform == "win32" and any(
        known.device == name and known.vid == ports.SILICON_LABS for known in ports.attached()
    )
    connection.dtr = connection.rts = not by_hand
    connection.open()
    if by_hand:
        connection.dtr = True
        connection.rts = True
    return connection
