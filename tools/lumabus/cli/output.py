"""Prints results to stdout and everything else to stderr, always as plain text."""

import errno
import sys

import click

from lumabus.client import Lumabus
from lumabus.printable import printable


def say(text: str) -> None:
    _print(text, err=False)


def warn(text: str) -> None:
    _print(text, err=True)


def _print(text: str, err: bool) -> None:
    # On Windows a pipe or a file has a legacy code page, which lacks most characters.
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    try:
        click.echo(printable(text).encode(encoding, "backslashreplace").decode(encoding), err=err)
    except OSError as error:
        if error.errno == errno.EINVAL:  # how Windows reports a pipe that was closed
            raise BrokenPipeError from error
        raise


def print_events(lights: Lumabus, wait: float = 0) -> None:
    for event in lights.events(wait):
        warn(f"! {event}")


def print_reply(lights: Lumabus, command: str) -> None:
    """Send a command and print its reply as the board gave it. An `err` raises CommandError."""
    reply = lights.command(command)
    for note in reply.notes:
        say(f"# {note}")
    say(f"ok {reply.value}".rstrip())
