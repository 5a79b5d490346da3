"""`lumabus put`: store a cue or a show on a running board."""

import click
from rich.console import Console
from rich.progress import Progress

from lumabus.cli.boards import caution, load_board
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import say
from lumabus.cli.signals import tidy_endings
from lumabus.stored import upload


@click.command()
@click.argument("file")
@click.option("--name", help="The name to play it by. [default: the file's, without its extension]")
@click.option(
    "--fps",
    type=float,
    help="A show's frames a second, 0.1-1000. [default: the file's own; 25 for a recording]",
)
@click.option(
    "--start-channel",
    type=int,
    metavar="N",
    help="The show's channel, counted from 1, that lands on pixel 0. "
    "[default: the board file's first_channel]",
)
@click.option(
    "-b",
    "--board",
    metavar="BOARD",
    help="The board file to check a cue against, and to cut a show for. "
    "[default: the one that the board was flashed with]",
)
@link_options
def put(
    file: str,
    name: str | None,
    fps: float | None,
    start_channel: int | None,
    board: str | None,
    connect: Connect,
) -> None:
    """Store a cue or a show on the board, for `play NAME`.

    \b
      lumabus put win.txt
      lumabus put "Xmas 2026.fseq" --name xmas
      lumabus put fire.out --fps 30

    A cue is a file of commands, as for `lumabus run`, and each line is checked first. A show is
    any file that `lumabus play` reads. A file of the same name stays until the new one is whole.
    """
    config = load_board(board) if board else None
    console = Console(stderr=True)
    warnings: list[str] = []
    with (
        tidy_endings(),
        connect() as lights,
        Progress(console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("reading", total=None)

        def show_progress(stage: str, done: int, total: int) -> None:
            if stage != bar.tasks[0].description:
                bar.reset(task)  # so that the time left is this stage's own
            bar.update(task, description=stage, completed=done, total=total)

        stored = upload.put(
            lights,
            file,
            board=config,
            name=name,
            fps=fps,
            start_channel=start_channel,
            progress=show_progress,
            warn=warnings.append,
        )
    for warning in warnings:
        caution(warning)
    say(f"stored the {stored.kind} {stored.name}: {stored.summary}, {len(stored.data)} bytes")
