"""The options that several commands share."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import click

from lumabus import paths
from lumabus.client import Lumabus
from lumabus.session import DEFAULT_BAUDRATE, DEFAULT_TIMEOUT

Connect = Callable[[], Lumabus]

port_option = click.option(
    "-p",
    "--port",
    envvar="LUMABUS_PORT",
    show_envvar=True,
    metavar="PORT",
    help="The board's serial port (/dev/ttyACM0, COM3) or a pyserial URL. "
    "Not needed when just one board is plugged in.",
)

board_option = click.option(
    "-b",
    "--board",
    default="pico",
    show_default=True,
    metavar="BOARD",
    help=f"The path of your own board file, or one of: {', '.join(paths.shipped())}.",
)


def link_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --port, --baud and --timeout, and hand the command a `connect` that opens the board."""

    @port_option
    @click.option(
        "--baud",
        default=DEFAULT_BAUDRATE,
        envvar="LUMABUS_BAUD",
        show_envvar=True,
        show_default=True,
        metavar="RATE",
        help="The speed of a UART or RS-485 link. USB ports ignore it.",
    )
    @click.option(
        "--timeout",
        default=DEFAULT_TIMEOUT,
        envvar="LUMABUS_TIMEOUT",
        show_envvar=True,
        show_default=True,
        metavar="SECONDS",
        help="How long to wait for the board.",
    )
    @wraps(command)
    def with_link(port: str | None, baud: int, timeout: float, **arguments: Any) -> None:
        command(connect=partial(Lumabus, port, baudrate=baud, timeout=timeout), **arguments)

    return with_link
