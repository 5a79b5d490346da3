"""`lumabus image`: build what goes on a board, without the board."""

import os
from pathlib import Path

import click

from lumabus import extras, frozen
from lumabus import image as images
from lumabus import uf2 as uf2_files
from lumabus.cli.boards import caution, load_board
from lumabus.cli.options import board_option
from lumabus.cli.output import say
from lumabus.errors import InputError


@click.command()
@board_option
@click.option(
    "--uf2", metavar="FILE", help="Write one file for an RP2040's or RP2350's boot drive."
)
@click.option(
    "--micropython",
    metavar="FILE",
    help="The MicroPython UF2 file that --uf2 builds on. Without it, 1.28 is downloaded once.",
)
@click.option("--folder", metavar="FOLDER", help="Write the files of the board's filesystem.")
@click.option(
    "--manifest",
    metavar="FOLDER",
    help="Write a manifest that freezes the firmware into your own MicroPython build.",
)
def image(
    board: str, uf2: str | None, micropython: str | None, folder: str | None, manifest: str | None
) -> None:
    """Build the firmware, with the board file's app, cues and shows.

    The UF2 file holds MicroPython too. Copied to the boot drive of a Pico, it replaces everything
    on the board, saved scenes included.

    \b
      lumabus image --board my_sign.toml --uf2 sign.uf2
      lumabus image --board my_sign.toml --folder build/sign
    """
    if not (uf2 or folder or manifest):
        raise InputError("say what to write, with --uf2 FILE, --folder FOLDER or --manifest FOLDER")
    if micropython and not uf2:
        raise InputError("--micropython is only for --uf2")
    config = load_board(board)
    extras.checked_files(config, caution)
    if uf2:
        data = uf2_files.build(config, micropython)
        _replace(Path(uf2), data, micropython)
        say(f"{uf2}: {len(data) // 1000} kB. Copy it to the boot drive of an {config['mcu']}.")
    if folder:
        written = images.build(config, folder)
        size = sum(path.stat().st_size for path in written)
        say(f"{folder}: {len(written)} files, {size // 1000} kB.")
    if manifest:
        path = frozen.write_manifest(config, manifest)
        say(f'Add include("{path.resolve().as_posix()}") to the manifest of your build.')


def _replace(path: Path, data: bytes, micropython: str | None) -> None:
    """Write an image, but over no file that is not one."""
    if path.is_file():
        with open(path, "rb") as file:
            if file.read(len(b"UF2\n")) not in (b"UF2\n", b""):
                raise InputError(f"{path} is not a UF2 file, so it is not overwritten")
        if micropython and os.path.samefile(path, micropython):
            raise InputError(f"{path} is the MicroPython image; give --uf2 another name")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
