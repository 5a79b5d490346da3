"""Puts a cue or a show on a running board. docs/files.md has the protocol."""

import base64
import contextlib
import re
import tempfile
import time
import zlib
from collections.abc import Callable
from pathlib import Path

from lumabus import boardfile
from lumabus.boardfile import Board, Config
from lumabus.errors import BoardTimeoutError, CommandError, LumabusError, ProtocolError
from lumabus.install import Progress
from lumabus.paths import expose_firmware
from lumabus.session import Reply, Session
from lumabus.stored.check import check_lines, check_nesting
from lumabus.stored.source import StoredFile, pack_file

# With its other words, a line stays under 250 bytes, which an ESP32's console can keep.
_BYTES_A_LINE = 156
_ATTEMPTS = 4
_BUSY_SECONDS = 6  # longer than the board takes to give up an upload whose cable was cut
_BUSY_PAUSE = 0.5


def put(
    lights: Session,
    path: str | Path,
    *,
    board: Board | None = None,
    name: str | None = None,
    fps: float | None = None,
    start_channel: int | None = None,
    progress: Progress | None = None,
    warn: Callable[[str], object] | None = None,
) -> StoredFile:
    """Pack a file for `board`, or for the running board's own board file, check it and store it."""
    config = running_config(lights) if board is None else boardfile.resolve(board)
    file = pack_file(
        path, config, name=name, fps=fps, start_channel=start_channel, progress=progress
    )
    if file.steps:
        for warning in _check_cue(lights, file, config, trust_app=board is None):
            if warn:
                warn(warning)
    send(lights, file.name, file.data, progress)
    return file


def running_config(lights: Session) -> Config:
    """The board file that a board was flashed with. Its app and files are not at hand."""
    expose_firmware()
    from controller.errors import Refused
    from controller.platform import storage

    try:
        lines = lights.command("put config").notes
    except CommandError as error:
        if error.code == "unknown":
            raise LumabusError("this firmware stores no files; run `lumabus flash`") from None
        raise
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "board.cfg")
        try:
            path.write_bytes(base64.b64decode("".join(lines)))
            (config,) = list(storage.load(str(path), "board.cfg") or ())
        except (ValueError, Refused):
            raise ProtocolError("the board's settings came damaged; try again") from None
    return dict(config, app=None, files=[])


def send(lights: Session, name: str, data: bytes, progress: Progress | None = None) -> None:
    """Store a packed file. Each line waits for its reply: a UART is deaf while flash is written."""
    report = progress or (lambda *_: None)
    ticket = _number(_begin(lights, name, len(data)), "ticket")
    try:
        for at in range(0, len(data), _BYTES_A_LINE):
            report("sending", at, len(data))
            piece = data[at : at + _BYTES_A_LINE]
            text = base64.b64encode(piece).decode().rstrip("=")
            _insist(lights, f"put data {ticket} {at} {zlib.crc32(piece):08x} {text}")
        left = len(data)
        while left:
            left = _number(lights.command(f"put end {ticket}"), "unchecked")
            report("checking", len(data) - left, len(data))
    except (CommandError, KeyboardInterrupt, SystemExit):
        with contextlib.suppress(LumabusError):
            lights.command(f"put cancel {ticket}")
        raise


def _check_cue(lights: Session, file: StoredFile, config: Config, trust_app: bool) -> list[str]:
    check_nesting({file.name: (file.source, file.steps)})
    present = [f"file {line.split()[0]}" for line in lights.command("files").notes]
    present += [f"scene {name}" for name in lights.command("scene list").value.split()]
    app_words = []
    if trust_app:
        app_words += [re.split("[ :]", line)[0] for line in lights.command("help").notes]
        for line in lights.command("help effect").notes:
            app_words += line.split()[1:] if line.startswith("effects:") else []
    return check_lines(config, file.steps, file.source, present=present, app_words=app_words)


def _begin(lights: Session, name: str, size: int) -> Reply:
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            return lights.command(f"put begin {name} {size}")
        except CommandError as error:
            if "still being put" not in error.message or time.monotonic() > deadline:
                raise
        time.sleep(_BUSY_PAUSE)


def _insist(lights: Session, line: str) -> None:
    """Noise on a long cable spoils a line or its reply now and then. The board takes a repeat."""
    for attempts_left in reversed(range(_ATTEMPTS)):
        try:
            lights.command(line, keep_case=True)
            return
        except (CommandError, BoardTimeoutError) as error:
            if not attempts_left or (isinstance(error, CommandError) and error.code == "storage"):
                raise


def _number(reply: Reply, key: str) -> int:
    if not reply.fields.get(key, "").isdecimal():
        raise ProtocolError(f"cannot make sense of {reply.value[:40]!r} in the board's reply")
    return int(reply.fields[key])
