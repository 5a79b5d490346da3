"""Installs an image on a MicroPython board through mpremote, then checks that it starts."""

import base64
import contextlib
import io
import time
from collections.abc import Iterator
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from lumabus import boardfile, image
from lumabus.boardfile import Board, Config
from lumabus.client import Lumabus
from lumabus.errors import InputError, LumabusError, PortError
from lumabus.flash import identity
from lumabus.flash.identity import FlashError
from lumabus.install import NoRoomError, Progress, Report, install
from lumabus.ports import find_port
from lumabus.session import DEFAULT_BAUDRATE
from lumabus.transport import Transport

DEFAULT_TIMEOUT = 15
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


def flash(
    board: Board,
    port: str | None = None,
    *,
    progress: Progress | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    report: Report | None = None,
    replace_starters: bool = False,
) -> dict[str, str]:
    """Install a board's image, restart the board, and return its `info` and `heap_free`.

    With no `port`, the only attached board is used. `timeout` bounds each wait, in seconds; the
    restart gets four times as long. `report` and `replace_starters` are as for `install`.
    """
    if not 0.1 <= timeout <= 600:
        raise InputError("the timeout must be from 0.1 to 600 seconds")
    config = boardfile.resolve(board)
    if config["runtime"] != "micropython":
        raise FlashError(f"{config['name']} is for CircuitPython; copy it to the CIRCUITPY drive")
    files = image.files(config)
    with _raw_repl(port or find_port(repl=True), timeout) as transport:
        try:
            _check_identity(config, transport)
            board_files = _BoardFilesystem(transport)
            install(files, board_files, progress, report=report, replace_starters=replace_starters)
        except (FlashError, NoRoomError):
            _resume(transport, timeout)
            raise
        if progress:
            progress("restarting", 1, 1)
        # The pause lets the board acknowledge the command before its USB port vanishes.
        transport.exec_raw_no_follow("import time, machine; time.sleep_ms(50); machine.reset()")
    return _await_info(config, port, timeout)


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
def _raw_repl(port: str, timeout: float) -> Iterator[SerialTransport]:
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
        raise FlashError(
            f"no MicroPython REPL answers on {port}; install MicroPython first, "
            "and use the first port of a board that has two"
        ) from None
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


def _check_identity(config: Config, transport: SerialTransport) -> None:
    transport.exec("import os\nfrom sys import implementation as _i")
    name, version, machine, mpy = transport.eval(
        "(_i.name, _i.version[:3], os.uname().machine, getattr(_i, '_mpy', 0))"
    )
    identity.check(config, name, version, machine)
    identity.check_mpy(config, mpy)


def _resume(transport: SerialTransport, timeout: float) -> None:
    """Set whatever was running going again."""
    transport.exit_raw_repl()
    transport.serial.write(b"\x04")
    with contextlib.suppress(OSError):
        transport.read_until(1, b"soft reboot", timeout_overall=timeout)


class _BoardFilesystem:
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


def _await_info(config: Config, port: str | None, timeout: float) -> dict[str, str]:
    """The port vanishes for a moment after a reset, and may come back under another name."""
    deadline = time.monotonic() + 4 * timeout
    while True:
        time.sleep(0.5)
        try:
            with Lumabus(port or find_port(repl=True), timeout=timeout) as lights:
                info = lights.info() | lights.command("stats heap").fields
            break
        except LumabusError as error:
            if time.monotonic() > deadline:
                raise FlashError(
                    f"the files are installed, but the board did not answer `info`: {error}"
                ) from None
    if info.get("board") != config["name"]:
        raise FlashError(
            f"the board started as {info.get('board')}, not as {config['name']}; "
            "`lumabus send off` shows why"
        )
    return info
