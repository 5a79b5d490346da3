"""Installs an image on a MicroPython board through mpremote, then checks that it starts."""

import base64
import contextlib
import io
import time
from collections.abc import Iterator

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from lumabus import boardfile, image
from lumabus.boardfile import Board, Config
from lumabus.client import Lumabus
from lumabus.errors import InputError, LumabusError, PortError
from lumabus.flash import identity
from lumabus.flash.identity import FlashError
from lumabus.install import Progress, install
from lumabus.ports import find_port

DEFAULT_TIMEOUT = 15
_KNOCKS = 3
_CHUNK_BYTES = 3072

# Runs on the board. Base64 is half the size of the byte literals that `mpremote cp` sends.
_HELPERS = """
import os, binascii
os.chdir("/")
def _list(path):
    try:
        folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if folder:
        for name in os.listdir(path):
            _list(path + "/" + name)
    else:
        crc = 0
        with open(path, "rb") as file:
            while block := file.read(1024):
                crc = binascii.crc32(block, crc)
        print(crc, path)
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
) -> dict[str, str]:
    """Install a board's image, restart the board, and return the fields of its `info`.

    With no `port`, the only attached board is used. `timeout` bounds each wait, in seconds; the
    restart gets four times as long.
    """
    if not 0.1 <= timeout <= 600:
        raise InputError("the timeout must be from 0.1 to 600 seconds")
    config = boardfile.resolve(board)
    if config["runtime"] != "micropython":
        raise FlashError(f"{config['name']} is for CircuitPython; copy it to the CIRCUITPY drive")
    files = image.files(config)
    with _raw_repl(port or find_port(repl=True), timeout) as transport:
        _check_identity(config, transport)
        install(files, _BoardFilesystem(transport), progress)
        if progress:
            progress("restarting", 1, 1)
        # The pause lets the board acknowledge the command before its USB port vanishes.
        transport.exec_raw_no_follow("import time, machine; time.sleep_ms(50); machine.reset()")
    return _await_info(config, port, 4 * timeout)


@contextlib.contextmanager
def _raw_repl(port: str, timeout: float) -> Iterator[SerialTransport]:
    try:
        transport = SerialTransport(port, timeout=timeout / _KNOCKS)
        transport.serial.write_timeout = timeout
    except (TransportError, ValueError):
        raise PortError(
            f"cannot open {port}; check the name, your permission, and that it is not in use"
        ) from None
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
    try:
        identity.check(config, name, version, machine)
        identity.check_mpy(config, mpy)
    except FlashError:
        # Set whatever was running going again.
        transport.exit_raw_repl()
        transport.serial.write(b"\x04")
        with contextlib.suppress(OSError):
            transport.read_until(1, b"soft reboot", timeout_overall=2)
        raise


class _BoardFilesystem:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        transport.exec(_HELPERS)

    def checksums(self, tops: list[str]) -> dict[str, int]:
        lines = self._transport.exec(f"for top in {tops!r}: _list(top)").decode().splitlines()
        return {path: int(crc) for crc, path in (line.split(" ", 1) for line in lines)}

    def write(self, path: str, data: bytes) -> None:
        for start in range(0, len(data) or 1, _CHUNK_BYTES):
            text = base64.b64encode(data[start : start + _CHUNK_BYTES])
            folders, mode = ([], "ab") if start else (_folders(path), "wb")
            self._transport.exec(f"_put({folders!r}, {path!r}, {mode!r}, {text!r})")

    def remove(self, path: str) -> None:
        self._transport.exec(f"os.remove({path!r}); _each(os.rmdir, {_folders(path)[::-1]!r})")

    def rename(self, old: str, new: str) -> None:
        self._transport.exec(f"os.rename({old!r}, {new!r})")


def _folders(path: str) -> list[str]:
    """Return the folders that hold a file, outermost first."""
    return [path[:index] for index, character in enumerate(path) if character == "/"]


def _await_info(config: Config, port: str | None, timeout: float) -> dict[str, str]:
    """The port vanishes for a moment after a reset, and may come back under another name."""
    deadline = time.monotonic() + timeout
    while True:
        time.sleep(0.5)
        try:
            with Lumabus(port or find_port(repl=True)) as lights:
                info = lights.info()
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
