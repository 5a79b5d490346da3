"""The files that a board file names: its app, its cues and its shows."""

import keyword
import os
import re
from pathlib import Path

from lumabus.boardfile.keys import NAME, NAME_RULE, Config, refuse, show


def stored_name(path: str | Path) -> str:
    """Return the name by which the board knows a cue or a show."""
    return Path(path).stem.lower()


def stored_names(config: Config) -> list[str]:
    """Return the name on the board of each of a board file's `files`."""
    options = config.get("file_options", {})
    return [
        options.get(path, {}).get("name") or stored_name(path) for path in config.get("files", ())
    ]


def locate(config: Config, folder: Path) -> None:
    """Check the files. `files` gets their absolute paths, and `file_options` the rest."""
    if config["app"] is not None:
        config["app"] = _app(_existing("app", config["app"], folder))
    entries, config["files"], config["file_options"] = config["files"], [], {}
    owners: dict[str, str] = {}
    for index, entry in enumerate(entries):
        key = f"files[{index}]"
        path = _existing(key, entry.pop("file"), folder)
        name = entry["name"] or stored_name(path)
        if not NAME.fullmatch(name):
            refuse(
                key,
                f"{show(path.stem)} cannot be a name on the board; rename the file, or write "
                '{ file = "...", name = "..." } with ' + NAME_RULE,
            )
        if owners.setdefault(name, key) != key:
            refuse(key, f"{owners[name]} is also called {name} on the board; rename one")
        if str(path) in config["files"]:
            refuse(key, f"{show(path.name)} is listed twice")
        config["files"].append(str(path))
        if options := {option: value for option, value in entry.items() if value is not None}:
            config["file_options"][str(path)] = options


def without_paths(config: Config) -> Config:
    """Return the configuration with names in place of this computer's paths."""
    app = config.get("app")
    rest = {key: value for key, value in config.items() if key != "file_options"}
    return rest | {"app": app and Path(app).name, "files": stored_names(config)}


def _existing(key: str, written: str, folder: Path) -> Path:
    # Either slash, so that a board file from Windows works everywhere.
    path = Path(os.path.abspath(folder / os.path.expanduser(written.replace("\\", "/"))))
    if not os.path.isfile(path):
        refuse(key, f"there is no file {path}")
    return path


def _app(path: Path) -> str:
    module = re.fullmatch(r"([A-Za-z_][A-Za-z0-9_]{0,23})\.py", path.name)
    if not module or keyword.iskeyword(module[1]):
        refuse("app", f'{show(path.name)} cannot be imported; use a name such as "my_app.py"')
    return str(path)
