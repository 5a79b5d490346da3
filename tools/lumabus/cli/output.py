"""Prints results to stdout and everything else to stderr, always as plain text."""

import click

from lumabus.client import Lumabus
from lumabus.printable import printable


def say(text: str) -> None:
    click.echo(printable(text))


def warn(text: str) -> None:
    click.echo(printable(text), err=True)


def print_events(lights: Lumabus, wait: float = 0) -> None:
    for event in lights.events(wait):
        warn(f"! {event}")


def print_reply(lights: Lumabus, command: str) -> None:
    """Send a command and print its reply as the board gave it. An `err` raises CommandError."""
    reply = lights.command(command)
    for note in reply.notes:
        say(f"# {note}")
    say(f"ok {reply.value}".rstrip())
