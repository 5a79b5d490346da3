"""`lumabus bench`: the figures of a real board."""

import platform
import statistics
from contextlib import suppress
from importlib import metadata

import click

from lumabus import frames, measure
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import print_events, say
from lumabus.cli.signals import tidy_endings
from lumabus.client import Lumabus
from lumabus.errors import InputError, LumabusError

_SECONDS = (0.01, 600)


@click.command()
@click.option(
    "--seconds", default=2.0, show_default=True, metavar="N", help="How long each protocol runs."
)
@click.option(
    "--protocol",
    "protocols",
    type=click.Choice(list(frames.PROTOCOLS), case_sensitive=False),
    multiple=True,
    help="Measure only this one.  [default: all]",
)
@link_options
def bench(seconds: float, protocols: tuple[str, ...], connect: Connect) -> None:
    """Measure a board: frames a second, reply time, rejected frames and free heap.

    \b
      lumabus bench
      lumabus bench --port /dev/ttyUSB0 --baud 460800 --protocol awa

    It ends whatever is playing, streams a dim grey, and leaves the lights dark.
    """
    if not _SECONDS[0] <= seconds <= _SECONDS[1]:
        raise InputError(f"--seconds must be from {_SECONDS[0]} to {_SECONDS[1]}")
    with connect() as lights, tidy_endings():
        _print_versions(lights)
        lights.off()
        try:
            _print_figures(lights, protocols or tuple(frames.PROTOCOLS), seconds)
        finally:
            with suppress(LumabusError):  # the first fault is the one to report
                lights.off()
        print_events(lights)


def _row(label: str, text: str) -> None:
    say(f"{label:<11}{text}")


def _print_versions(lights: Lumabus) -> None:
    info = lights.info()
    _row("Board", f"{info.get('board')}, {lights.pixel_count} pixels, on {lights.port}")
    runtime = f"{info.get('runtime')} {info.get('runtime_version', '')}".rstrip()
    _row("Firmware", f"Lumabus {info.get('version')} on {runtime}")
    computer = f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    _row("Host", f"Lumabus {metadata.version('lumabus')} on {computer}")


def _print_figures(lights: Lumabus, protocols: tuple[str, ...], seconds: float) -> None:
    times = measure.reply_ms(lights)
    _row("Reply", f"{statistics.median(times):.1f} ms, and {max(times):.1f} ms at worst")
    for protocol in protocols if lights.pixel_count else ():
        fps, sent, shown, rejected = measure.throughput(lights, protocol, seconds)
        _row(protocol, f"{fps:.1f} frames/s: {sent} sent, {shown} shown, {rejected} rejected")
    _row("Heap free", f"{int(lights.command('stats heap').fields['heap_free']) / 1000:.1f} kB")
