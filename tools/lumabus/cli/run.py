"""`lumabus run`: a file of commands."""

import sys
import time

import click

from lumabus import script, textfile
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import print_events, print_reply, warn
from lumabus.client import Lumabus
from lumabus.errors import CommandError, LumabusError


@click.command()
@click.argument("file")
@click.option("-k", "--keep-going", is_flag=True, help="Carry on after a refused command.")
@link_options
def run(file: str, keep_going: bool, connect: Connect) -> None:
    """Send the commands in FILE (- for stdin), and print each reply.

    \b
    One command on each line, in any usual encoding:
      # The win flash
      effect blink topper color=gold period=200
      wait 3s
      stop

    `wait MS` pauses on this side. The first refusal stops the run, naming its line.
    """
    if file == "-":
        file = "stdin"
        data = sys.stdin.buffer.read(textfile.MAX_BYTES + 1)
        steps = script.parse(textfile.decode(data, file), file)
    else:
        steps = script.read(file)
    exit_code = 0
    with connect() as lights:
        for number, step in steps:
            try:
                perform(lights, step)
            except CommandError as error:
                warn(f"{file}:{number}: {error.line}")
                exit_code = error.exit_code
                if not keep_going:
                    break
            except LumabusError as error:
                raise type(error)(f"{file}:{number}: {error}") from error
    sys.exit(exit_code)


def perform(lights: Lumabus, step: str | int) -> None:
    """Send a command or wait some milliseconds, printing events as they come."""
    if isinstance(step, str):
        print_reply(lights, step)
        print_events(lights)
        return
    deadline = time.monotonic() + step / 1000
    while (left := deadline - time.monotonic()) > 0:
        print_events(lights, min(left, 1))
