"""A board's raw REPL, through mpremote, and its filesystem through that."""

import base64
import contextlib
import io
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from lumabus import blank
from lumabus.boardfile import Config
from lumabus.errors import PortError
from lumabus.flash.identity import FlashError
from lumabus.session import DEFAULT_BAUDRATE
from lumabus.transport import Transport

_KNOCKS = 3
_CHUNK_BYTES = 3072

# Runs on the board. Base64 is half the size of the byte literals that `mpremote cp` sends.
_HELPERS = """
import os, binascii
os.chdir("/")
def _crc(path):
    crc = 0
    with open(path, "rb") as file:
        while block := file.read(1024):
            crc = binascii.crc32(block, crc)
    return crc
def _size(path):
    return os.stat(path)[6]
def _list(path, measure):
    try:
        folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if folder:
        for name in os.listdir(path):
            _list(path + "/" + name, measure)
    else:
        print(measure(path), path)
def _get(path):
    with open(path, "rb") as file:
        while block := file.read(768):
            print(binascii.b2a_base64(block).decode())
def _each(action, paths):
    for path in paths:
        try:
            action(path)
        except OSError:
            pass
def _put(folders, path, mode, text):
    _each(os.mkdir, folders)
    with open(path, mode) as file:
        file.write(binascii.a2b_base64(text))
"""


class _Repl(SerialTransport):  # type: ignore[misc]
    """mpremote's transport, with the user's timeout in place of its fixed ten seconds."""

    def __init__(self, port: str, patience: float) -> None:
        super().__init__(port, timeout=patience / _KNOCKS)
        self.serial.write_timeout = self._patience = patience

    def read_until(self, count: int, ending: bytes, timeout: object = None, **options: Any) -> Any:
        return super().read_until(count, ending, timeout=self._patience, **options)


def _open(port: str, timeout: float) -> _Repl:
    with contextlib.suppress(TransportError, ValueError):
        return _Repl(port, timeout)
    # mpremote hides the cause. Our own transport names it, or waits for a port that is busy.
    Transport(port, DEFAULT_BAUDRATE, timeout).close()
    try:
        return _Repl(port, timeout)
    except (TransportError, ValueError):
        raise PortError(f"cannot open {port}; check that it is not in use") from None


@contextlib.contextmanager
def raw_repl(config: Config, port: str, timeout: float) -> Iterator[SerialTransport]:
    transport = _open(port, timeout)
    try:
        _break_in(transport, timeout)
        transport.serial.timeout = timeout
        yield transport
    except TransportExecError as error:
        reason = error.error_output.strip().splitlines()[-1]
        if reason.endswith((" 28", "ENOSPC")):
            reason = "its filesystem is full"
        raise FlashError(f"the board could not take the image: {reason}") from None
    except (TransportError, OSError) as error:
        if transport.in_raw_repl:
            raise PortError(f"lost {port} while copying ({error}); flash again") from None
        silence = FlashError(
            f"no MicroPython REPL answers on {port}; install MicroPython first, "
            "and use the first port of a board that has two"
        )
        silence.add_note(blank.advice(config, port))
        raise silence from None
    finally:
        # The port may be gone already, and a pseudo-terminal has no control lines to lower.
        with contextlib.suppress(OSError), contextlib.closing(transport.serial):
            transport.close()


def _break_in(transport: SerialTransport, timeout: float) -> None:
    """Knock more than once: opening its port may have reset an ESP32, which is deaf as it boots."""
    for knocks_left in reversed(range(_KNOCKS)):
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it cannot parse
                # A soft reset would drop the connection of a board that has a second USB port.
                transport.enter_raw_repl(soft_reset=False, timeout_overall=timeout / _KNOCKS)
            return
        except TransportError:
            if not knocks_left:
                raise


def resume(transport: SerialTransport, timeout: float) -> None:
    """Set whatever was running going again."""
    transport.exit_raw_repl()
    transport.serial.write(b"\x04")
    with contextlib.suppress(OSError):
        transport.read_until(1, b"soft reboot", timeout_overall=timeout)


class BoardFilesystem:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        transport.exec(_HELPERS)

    def checksums(self, tops: list[str]) -> dict[str, int]:
        return self._list(tops, "_crc")

    def sizes(self, tops: list[str]) -> dict[str, int]:
        return self._list(tops, "_size")

    def room(self) -> tuple[int, int]:
        _, block, _, _, free_blocks, *_ = self._transport.eval("os.statvfs('/')")
        return block, block * free_blocks

    def read(self, path: str) -> bytes:
        lines = self._transport.exec(f"_each(_get, [{path!r}])").split()
        return b"".join(map(base64.b64decode, lines))

    def write(self, path: str, data: bytes) -> None:
        for start in range(0, len(data) or 1, _CHUNK_BYTES):
            text = base64.b64encode(data[start : start + _CHUNK_BYTES])
            folders, mode = ([], "ab") if start else (_folders(path), "wb")
            self._transport.exec(f"_put({folders!r}, {path!r}, {mode!r}, {text!r})")

    def remove(self, path: str) -> None:
        self._transport.exec(f"os.remove({path!r}); _each(os.rmdir, {_folders(path)[::-1]!r})")

    def rename(self, old: str, new: str) -> None:
        self._transport.exec(f"os.rename({old!r}, {new!r})")

    def _list(self, tops: list[str], measure: str) -> dict[str, int]:
        listing = self._transport.exec(f"for top in {tops!r}: _list(top, {measure})")
        pairs = (line.split(" ", 1) for line in listing.decode(errors="replace").splitlines())
        return {path: int(value) for value, path in pairs}


def _folders(path: str) -> list[str]:
    """Return the folders that hold a file, outermost first."""
    return [path[:index] for index, character in enumerate(path) if character == "/"]
