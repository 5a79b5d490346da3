"""`lumabus send`: one command."""

import click

from lumabus import words
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import print_events, print_reply


# Unknown options pass through so that a negative number reaches the board.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("command", nargs=-1, required=True)
@link_options
def send(command: tuple[str, ...], connect: Connect) -> None:
    """Send one command and print the board's reply.

    \b
      lumabus send help
      lumabus send fill red fade=500
      lumabus send set 0-7 ff8000
      lumabus send get 0

    A shell takes an unquoted # for a comment, so write ff8000 or '#ff8000'. A refusal goes to
    stderr, with exit code 1. For several commands, see `lumabus run`.
    """
    line = words.line(" ".join(command))
    with connect() as lights:
        print_events(lights)
        print_reply(lights, line)
