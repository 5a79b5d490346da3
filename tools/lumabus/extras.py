"""What a board file adds to the firmware: its app, its cues and shows, and its console lines."""

from collections.abc import Callable
from pathlib import Path

from lumabus import script, stored, textfile
from lumabus.boardfile import Config
from lumabus.errors import InputError
from lumabus.ownership import APP_FOLDER
from lumabus.shows import is_show


def checked_files(config: Config, warn: Callable[[str], object] | None = None) -> dict[str, bytes]:
    """Return the app, the cues and the shows by their paths on the board.

    Raises InputError for any of them, or any line of the board file, that the board would refuse.
    """
    files = app_files(config)
    files |= {file.path: file.data for file in stored.pack_files(config, warn=warn)}
    for warning in _check_own_lines(config):
        if warn:
            warn(warning)
    return files


def warnings(config: Config) -> list[str]:
    """Return the warnings of `checked_files`, without the time that packing a show takes."""
    app_files(config)  # first, because the lines are tried with the app running
    cues = [path for path in config["files"] if not is_show(path)]
    found = [text for cue in cues for text in stored.check_lines(config, script.read(cue), cue)]
    return found + _check_own_lines(config)


def app_files(config: Config) -> dict[str, bytes]:
    """Return the app as UTF-8, which is all that a board reads."""
    if not (path := config.get("app")):
        return {}
    source = textfile.read_python(path)
    try:
        compile(source, path, "exec", dont_inherit=True)
    except SyntaxError as error:
        raise InputError(f"{path}:{error.lineno}: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError(f"{path}: the code is too deeply nested") from None
    return {f"{APP_FOLDER}/{Path(path).name}": source.encode()}


def _check_own_lines(config: Config) -> list[str]:
    lines = {"start": config.get("start")}
    for name, switch in config.get("inputs", {}).items():
        lines |= {f"inputs.{name}.{state}": switch[state] for state in ("on", "off")}
    return stored.check_app(config) + [
        warning
        for key, line in lines.items()
        if line
        for warning in stored.check_lines(config, [(0, line)], key)
    ]
