"""`lumabus play`: a show file."""

from contextlib import closing
from datetime import timedelta

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import say
from lumabus.cli.signals import tidy_endings
from lumabus.printable import printable
from lumabus.shows import Show, open_show
from lumabus.shows.player import Player
from lumabus.shows.show import MAX_CHANNELS, RECORDING_STEP_MS


def _frame_rate(
    _context: click.Context, _option: click.Parameter, fps: float | None
) -> float | None:
    if fps is not None and not 0.1 <= fps <= 1000:  # click's FloatRange lets nan through
        raise click.BadParameter(f"{fps:g} is outside 0.1-1000")
    return fps


@click.command()
@click.argument("file")
@click.option(
    "--start-channel",
    type=click.IntRange(1, MAX_CHANNELS),
    metavar="N",
    help="The show's channel, counted from 1, that lands on pixel 0. "
    "[default: the board file's first_channel]",
)
@click.option("--loop", is_flag=True, help="Repeat until Ctrl-C.")
@click.option("--hold", is_flag=True, help="If the show is cut short, leave its last frame lit.")
@click.option(
    "--fps",
    type=float,
    callback=_frame_rate,
    help="Frames a second, 0.1-1000. [default: the file's own; 25 for a recording]",
)
@click.option("--dry-run", is_flag=True, help="Check and describe the whole file, with no board.")
@link_options
def play(
    file: str,
    start_channel: int | None,
    loop: bool,
    hold: bool,
    fps: float | None,
    dry_run: bool,
    connect: Connect,
) -> None:
    """Play an xLights .fseq, or a Glediator or TPM2 recording.

    \b
      lumabus play show.fseq
      lumabus play show.fseq --start-channel 1537 --loop
      lumabus play fire.out --fps 30 --port /dev/ttyACM0

    The show keeps time by the clock: frames that the link cannot carry are skipped, and a board
    that is unplugged rejoins when it is back. At its end the last frame stays lit. After Ctrl-C
    or `kill` the pixels go dark. No audio is played.
    """
    with open_show(file) as show:
        step = 1 / fps if fps else (show.step_ms or RECORDING_STEP_MS) / 1000
        length = _clock_face(show.frame_count * step)
        say(f"{_describe(show)}, {1 / step:.4g} frames a second, {length}")
        if dry_run:
            say(f"all {sum(1 for _ in show.frames(range(0)))} frames can be read")
            return
        console = Console(stderr=True)
        player = Player(connect, report=lambda text: console.out(printable(text), highlight=False))
        columns = BarColumn(bar_width=None), TextColumn("{task.description}")
        playing = player.play(show, step, start_channel=start_channel, loop=loop, hold=hold)
        with (
            tidy_endings(),
            Progress(*columns, console=console, disable=not console.is_terminal) as progress,
            closing(playing),
        ):
            bar = progress.add_task("", total=show.frame_count)
            for number in playing:
                status = f"{_clock_face(number * step)} of {length}, {player.skipped} skipped"
                progress.update(bar, completed=number, description=status)
        say(f"sent {player.sent} frames, skipped {player.skipped}")


def _describe(show: Show) -> str:
    return f"{show.format}: {show.frame_count} frames, channels {show.describe_ranges()}"


def _clock_face(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
