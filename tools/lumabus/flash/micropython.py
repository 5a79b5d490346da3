"""Installs an image on a MicroPython board through mpremote, then checks that it starts."""

import time
from pathlib import Path

from mpremote.transport_serial import SerialTransport

from lumabus import blank, boardfile, frozen, image, ports
from lumabus.boardfile import Board, Config
from lumabus.client import Lumabus
from lumabus.errors import InputError, LumabusError, PortError
from lumabus.flash import identity
from lumabus.flash.identity import FlashError
from lumabus.flash.repl import BoardFilesystem, raw_repl, resume
from lumabus.install import NoRoomError, Progress, Report, install
from lumabus.ports import find_port

DEFAULT_TIMEOUT = 15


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
    _check_timeout(timeout)
    config = boardfile.resolve(board)
    if config["runtime"] != "micropython":
        raise FlashError(f"{config['name']} is for CircuitPython; copy it to the CIRCUITPY drive")
    files = image.files(config)
    with raw_repl(config, port or _only_port(config), timeout) as transport:
        try:
            _check_identity(config, transport)
            files = frozen.remainder(files, _frozen_index(transport))
            board_files = BoardFilesystem(transport)
            install(files, board_files, progress, report=report, replace_starters=replace_starters)
        except (FlashError, InputError, NoRoomError):
            resume(transport, timeout)
            raise
        if progress:
            progress("restarting", 1, 1)
        # The pause lets the board acknowledge the command before its USB port vanishes.
        transport.exec_raw_no_follow("import time, machine; time.sleep_ms(50); machine.reset()")
    return _await_info(config, port, timeout)


def flash_boot_drive(
    board: Board,
    drive: Path,
    micropython: str | Path | None = None,
    *,
    progress: Progress | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> dict[str, str]:
    """The same for an RP2 in BOOTSEL mode. It also gets MicroPython, and loses all it held."""
    _check_timeout(timeout)
    config = boardfile.resolve(board)
    blank.copy_uf2(config, drive, micropython, progress)
    return _await_info(config, None, timeout)


def _check_timeout(timeout: float) -> None:
    if not 0.1 <= timeout <= 600:
        raise InputError("the timeout must be from 0.1 to 600 seconds")


def _only_port(config: Config) -> str:
    try:
        return find_port(repl=True)
    except PortError as error:
        if not any(map(ports.could_be_board, ports.attached())):
            error.add_note(blank.advice(config))
        raise


def _check_identity(config: Config, transport: SerialTransport) -> None:
    transport.exec("import os\nfrom sys import implementation as _i")
    name, version, machine, mpy = transport.eval(
        "(_i.name, _i.version[:3], os.uname().machine, getattr(_i, '_mpy', 0))"
    )
    identity.check(config, name, version, machine)
    identity.check_mpy(config, mpy)


def _frozen_index(transport: SerialTransport) -> str:
    transport.exec(
        f"try:\n from {frozen.INDEX_MODULE} import INDEX as _x\nexcept ImportError:\n _x = ''"
    )
    return str(transport.eval("_x"))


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
