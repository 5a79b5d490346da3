"""`lumabus sim`: the real firmware, lighting simulated chips."""

import contextlib
import signal
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from lumabus import script, stored
from lumabus.cli.boards import caution, load_board
from lumabus.cli.options import board_option
from lumabus.cli.output import say, warn
from lumabus.errors import InputError
from lumabus.sim.board import SimulatedBoard
from lumabus.sim.lights import Lights
from lumabus.sim.picture import GIF_SECONDS, Film, save_png
from lumabus.sim.player import Player, Step, piped_steps
from lumabus.sim.port import serial_port
from lumabus.sim.terminal import View

_MOST_SECONDS = 86_400
_OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)


@click.command()
@board_option
@click.option("--script", "script_path", metavar="FILE", help="Play a file of commands.")
@click.option("--seconds", type=float, metavar="N", help="End after this long.")
@click.option("--serial", is_flag=True, help="Offer a serial port, and print its path.")
@click.option(
    "--link",
    type=click.Path(path_type=Path),
    help="Offer a serial port, with a symbolic link to it here.",
)
@click.option(
    "--storage",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep scenes in this folder from one run to the next.",
)
@click.option("--png", type=_OUTPUT, help="Save a picture of the lights at the end.")
@click.option("--gif", type=_OUTPUT, help=f"Save an animation of the first {GIF_SECONDS} seconds.")
@click.option("--vcd", type=_OUTPUT, help="Save the chips' pins, for PulseView.")
def sim(
    board: str,
    script_path: str | None,
    seconds: float | None,
    serial: bool,
    link: Path | None,
    storage: Path | None,
    png: Path | None,
    gif: Path | None,
    vcd: Path | None,
) -> None:
    """Run the real firmware on simulated chips. No board is needed.

    In a terminal it draws the lights and takes typed commands. Otherwise it plays --script or
    stdin, prints the replies and ends; `wait MS` lets time pass between commands.

    \b
      lumabus sim
      lumabus sim --link /tmp/lumabus
      echo "effect rainbow all" | lumabus sim --seconds 3 --gif rainbow.gif
    """
    if seconds is not None and not 0 < seconds <= _MOST_SECONDS:
        raise InputError(f"--seconds must be above 0, and at most {_MOST_SECONDS}")
    for output in filter(None, (png, gif, vcd)):
        if not output.parent.is_dir():
            raise InputError(f"cannot save {output}: there is no folder {output.parent}")
    config = load_board(board)
    stored.pack_files(config, warn=caution)
    steps = _read_script(script_path) if script_path else []
    serial = serial or link is not None
    live = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that `kill` saves the files too

    with contextlib.ExitStack() as cleanup:
        simulated = SimulatedBoard(
            config, storage=storage, vcd=vcd, real_time=live or serial, spare_links=int(serial)
        )
        cleanup.enter_context(simulated)
        port = cleanup.enter_context(serial_port(simulated, link)) if serial else None
        if port:
            say(port)
        lights = Lights(simulated)
        film = Film(simulated, lights) if gif else None

        failures = 0
        with contextlib.suppress(KeyboardInterrupt):
            if live:
                View(simulated, port, seconds).run(steps)
            else:
                source = steps if script_path or serial or not sys.stdin else piped_steps()
                failures = _play(simulated, source, seconds, stay=serial or seconds is not None)
                _summarise(lights)

        if png:
            save_png(lights, png)
        if film and gif:
            film.save(gif)
            if film.full:
                warn(f"{gif} holds the first {GIF_SECONDS} seconds only")
    sys.exit(1 if failures else 0)


def _read_script(path: str) -> list[Step]:
    return [step for _, step in script.read(path)]


def _play(board: SimulatedBoard, steps: Iterable[Step], seconds: float | None, stay: bool) -> int:
    """Print the board's lines on stdout and the commands on stderr. Return how many failed."""
    player = Player(
        board, lambda line: (warn if line.startswith("> ") else say)(line), seconds, blame=warn
    )
    for _ in player.play(steps, stay=stay):
        pass
    return player.failures


def _summarise(lights: Lights) -> None:
    for group in lights.groups():
        warn(f"{group.label}: {sum(map(any, group.lamps))} of {len(group.lamps)} lit")
