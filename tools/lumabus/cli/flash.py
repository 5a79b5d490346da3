"""`lumabus flash`: install the firmware."""

import contextlib
from collections.abc import Iterator

import click
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from lumabus import boardfile, install
from lumabus import flash as installer
from lumabus.cli.options import board_option, port_option
from lumabus.cli.output import say
from lumabus.errors import InputError


@click.command()
@board_option
@port_option
@click.option("--drive", metavar="PATH", help="The CIRCUITPY drive, if it is not found by itself.")
@click.option(
    "--timeout",
    default=installer.DEFAULT_TIMEOUT,
    type=float,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for the board. Its restart gets four times as long.",
)
def flash(board: str, port: str | None, drive: str | None, timeout: float) -> None:
    """Install the firmware on a board that has MicroPython or CircuitPython.

    Only files that differ are copied, and saved scenes are kept. On the first install, a start-up
    file of your own that is in the way, such as main.py, is renamed to end in .bak.

    \b
      lumabus flash
      lumabus flash --board my_sign.toml --port /dev/ttyACM0
    """
    config = boardfile.load(board)
    if config["runtime"] == "circuitpython":
        with _progress_bar() as progress:
            root = installer.copy_to_drive(config, drive, progress=progress)
        say(f"Copied {config['name']} to {root}. Eject the drive, then reset the board.")
        return
    if drive:
        raise InputError(f"--drive is for CircuitPython, and {config['name']} is for MicroPython")
    with _progress_bar() as progress:
        info = installer.flash(config, port, progress=progress, timeout=timeout)
    say("ok " + " ".join(f"{key}={value}" for key, value in info.items()))


@contextlib.contextmanager
def _progress_bar() -> Iterator[install.Progress]:
    console = Console(stderr=True)
    columns = (BarColumn(), DownloadColumn(), TextColumn("{task.description}", markup=False))
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("connecting", total=None)
        yield lambda what, done, total: bar.update(
            task, description=what, completed=done, total=total
        )
