"""Cues and shows as a board stores them: packing them, checking them, and putting them there."""

from collections.abc import Callable

from lumabus.boardfile import Config
from lumabus.stored.check import check_app, check_lines, check_nesting
from lumabus.stored.cue import pack_cue, parse_cue
from lumabus.stored.show import pack_show
from lumabus.stored.source import StoredFile, pack_file

__all__ = [
    "StoredFile",
    "check_app",
    "check_lines",
    "image_files",
    "pack_cue",
    "pack_file",
    "pack_files",
    "pack_show",
    "parse_cue",
]


def pack_files(
    config: Config, *, check: bool = True, warn: Callable[[str], object] | None = None
) -> list[StoredFile]:
    """Pack a board file's `files`. With `check`, a cue that the board would refuse raises."""
    options = config.get("file_options", {})
    files = [pack_file(path, config, **options.get(path, {})) for path in config["files"]]
    if check:
        cues = {file.name: (file.source, file.steps) for file in files if file.steps}
        check_nesting(cues)
        for source, steps in cues.values():
            for warning in check_lines(config, steps, source):
                if warn:
                    warn(warning)
    return files


def image_files(config: Config, *, check: bool = True) -> dict[str, bytes]:
    """Return a board file's `files` by their paths on the board."""
    return {file.path: file.data for file in pack_files(config, check=check)}
