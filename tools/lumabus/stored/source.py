"""Turns a user's cue or show into the file that a board stores."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from lumabus import boardfile
from lumabus.boardfile import Config
from lumabus.errors import InputError
from lumabus.install import Progress
from lumabus.paths import expose_firmware
from lumabus.shows import is_show, open_show
from lumabus.shows.show import MAX_CHANNELS, RECORDING_STEP_MS
from lumabus.stored.blocks import CUE, SHOW
from lumabus.stored.cue import Step, pack_cue, read_cue
from lumabus.stored.show import pack_show

FPS = (0.1, 1000)


@dataclass(frozen=True)
class StoredFile:
    name: str
    kind: str  # "cue" or "show"
    data: bytes
    source: str
    summary: str
    steps: tuple[Step, ...] = ()  # of a cue

    @property
    def path(self) -> str:
        return f"files/{self.name}.{self.kind}"


def pack_file(
    path: str | Path,
    config: Config,
    *,
    name: str | None = None,
    fps: float | None = None,
    start_channel: int | None = None,
    progress: Progress | None = None,
) -> StoredFile:
    """Pack a cue or a show, told apart by their content. A cue's commands are not checked."""
    name = valid_name(boardfile.stored_name(path) if name is None else name)
    if is_show(path):
        return _show(str(path), config, name, fps, start_channel, progress)
    with open(path, "rb") as file:
        if file.read(len(CUE)) in (CUE, SHOW):
            raise InputError(f"{path} is already packed for a board; give the file it came from")
    steps = read_cue(path)
    if fps is not None or start_channel is not None:
        raise InputError(f"{path} is a cue, and only a show has a frame rate or a start channel")
    return StoredFile(name, "cue", pack_cue(steps), str(path), f"{len(steps)} steps", tuple(steps))


def valid_name(text: str) -> str:
    expose_firmware()
    from controller.console import words as parse
    from controller.errors import Refused

    try:
        return parse.name(text.lower())
    except Refused as error:
        raise InputError(f"the {error.args[1]}") from None


def _show(
    path: str,
    config: Config,
    name: str,
    fps: float | None,
    start_channel: int | None,
    progress: Progress | None,
) -> StoredFile:
    if fps is not None and not FPS[0] <= fps <= FPS[1]:
        raise InputError(f"the frame rate {fps:g} is outside {FPS[0]}-{FPS[1]}")
    if start_channel is not None and not 1 <= start_channel <= MAX_CHANNELS:
        raise InputError(f"the start channel {start_channel} is outside 1-{MAX_CHANNELS}")
    pixels = boardfile.pixel_count(config)
    if not pixels:
        raise InputError(f"the board {config['name']} has no pixels to show {path} on")
    with open_show(path) as show:
        window = show.window(start_channel or config["stream"]["first_channel"], pixels)
        count = show.frame_count
        step_ms = round(1000 / fps) if fps else show.step_ms or RECORDING_STEP_MS

        def frames() -> Iterator[bytes]:
            for number, frame in enumerate(show.frames(window), 1):
                yield frame
                if progress:
                    progress("packing", number, count)

        data = pack_show(frames(), count, step_ms, source=path, runtime=config["runtime"])
    length = timedelta(seconds=round(count * step_ms / 1000))
    summary = f"{count} frames of {step_ms} ms, {length}, channels {window[0] + 1}-{window.stop}"
    return StoredFile(name, "show", data, path, summary)
