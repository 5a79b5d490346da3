"""`lumabus init`: a new project."""

import os
import re
from pathlib import Path

import click

from lumabus import paths, starter_kit
from lumabus.cli.output import say
from lumabus.errors import InputError

_LONGEST_NAME = 24


@click.command()
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "-b",
    "--board",
    type=click.Choice(paths.shipped(), case_sensitive=False),
    default="pico",
    show_default=True,
    help="The board whose processor and pins to start from.",
)
@click.option(
    "--chips", default=1, show_default=True, metavar="N", help="How many LV5239s, of 8 pixels each."
)
def init(folder: Path, board: str, chips: int) -> None:
    """Write a small board file and a first cue into FOLDER, or into this one.

    \b
      lumabus init my_sign --board pico --chips 4
      lumabus sim --board my_sign/board.toml

    No file is overwritten.
    """
    texts = starter_kit.files(board, chips, _board_name(folder))
    for name in texts:
        if os.path.lexists(folder / name):
            raise InputError(f"{folder / name} already exists; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8")
        say(f"wrote {folder / name}")
    path = str(folder / starter_kit.BOARD_FILE)
    quoted = f'"{path}"' if " " in path else path
    say(f"Try it:      lumabus sim --board {quoted}")
    say(f"Install it:  lumabus flash --board {quoted}")


def _board_name(folder: Path) -> str:
    name = re.sub(r"[^A-Za-z0-9_-]+", "_", folder.resolve().name).strip("_")[:_LONGEST_NAME]
    # `lumabus check` would take a shipped board's name for that board.
    return f"my_{name}" if name in paths.shipped() else name or "board"
