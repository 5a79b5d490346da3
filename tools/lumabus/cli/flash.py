"""`lumabus flash`: install the firmware."""

import contextlib
from collections.abc import Iterator

import click
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from lumabus import blank, extras, install
from lumabus import flash as installer
from lumabus.cli.boards import caution, load_board
from lumabus.cli.options import board_option, port_option
from lumabus.cli.output import say, warn
from lumabus.errors import InputError

_LOW_HEAP = 20_000  # bytes


@click.command()
@board_option
@port_option
@click.option("--drive", metavar="PATH", help="The CIRCUITPY or boot drive, if it is not found.")
@click.option(
    "--micropython",
    metavar="FILE",
    help="For BOOTSEL: a UF2 of MicroPython.  [default: 1.28, downloaded]",
)
@click.option(
    "--timeout",
    default=installer.DEFAULT_TIMEOUT,
    type=float,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for the board. Its restart gets four times as long.",
)
@click.option(
    "--replace-startup",
    is_flag=True,
    help="Replace an edited main.py, code.py or boot.py, which is renamed to end in .bak.",
)
def flash(
    board: str,
    port: str | None,
    drive: str | None,
    micropython: str | None,
    timeout: float,
    replace_startup: bool,
) -> None:
    """Install the firmware, with the board file's app, cues and shows.

    Only files that differ are copied. Saved scenes, files that were put, and a main.py that you
    have edited are kept. On the first install, a start-up file that is in the way is renamed to
    end in .bak.

    A Pico in BOOTSEL mode gets MicroPython too. That replaces all that it held, scenes included.

    \b
      lumabus flash
      lumabus flash --board my_sign.toml --port /dev/ttyACM0
    """
    config = load_board(board)
    for warning in extras.warnings(config):
        caution(warning)
    circuitpython = config["runtime"] == "circuitpython"
    boot_drive = None if circuitpython else blank.boot_drive(config, port, drive)
    if micropython and not boot_drive:
        raise InputError("--micropython is for a MicroPython board that is in BOOTSEL mode")
    if circuitpython:
        with _watching() as (progress, report):
            root = installer.copy_to_drive(
                config, drive, progress=progress, report=report, replace_starters=replace_startup
            )
        say(f"Copied {config['name']} to {root}. Eject the drive, then reset the board.")
        return
    with _watching() as (progress, report):
        if boot_drive:
            info = installer.flash_boot_drive(
                config, boot_drive, micropython, progress=progress, timeout=timeout
            )
        else:
            info = installer.flash(
                config,
                port,
                progress=progress,
                timeout=timeout,
                report=report,
                replace_starters=replace_startup,
            )
    say("ok " + " ".join(f"{key}={value}" for key, value in info.items()))
    _report_heap(int(info["heap_free"]))


def _report_heap(free: int) -> None:
    say(f"{free // 1000} kB of the heap is free.")
    if free < _LOW_HEAP:
        caution(
            f"with less than {_LOW_HEAP // 1000} kB, layers, shows and scenes may be refused; "
            "remove what the board file does not need, or freeze the firmware into MicroPython"
        )


@contextlib.contextmanager
def _watching() -> Iterator[tuple[install.Progress, install.Report]]:
    """Show a progress bar, and after it the notes on the user's files, even if the copy fails."""
    notes: list[str] = []
    try:
        with _progress_bar() as progress:
            yield progress, notes.append
    finally:
        for note in notes:
            warn(note)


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
