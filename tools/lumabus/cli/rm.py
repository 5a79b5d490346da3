"""`lumabus rm`: remove a stored cue or show."""

import click

from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import say
from lumabus.stored.source import valid_name


@click.command()
@click.argument("name")
@link_options
def rm(name: str, connect: Connect) -> None:
    """Remove a stored cue or show. `lumabus send files` lists their names."""
    name = valid_name(name)
    with connect() as lights:
        lights.command(f"rm {name}")
    say(f"removed {name}")
