"""The `lumabus` command. Each subcommand is the function of its name in the module of its name."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from lumabus.cli.output import warn
from lumabus.errors import CommandError, InputError, LinesError, LumabusError

_COMMANDS = (
    "init",
    "sim",
    "flash",
    "image",
    "send",
    "run",
    "console",
    "play",
    "put",
    "rm",
    "check",
    "bench",
)
# As a shell reports SIGINT and SIGPIPE.
_INTERRUPTED = 130
_BROKEN_PIPE = 141


class _Group(click.Group):
    """Imports only the command that is asked for, and turns failures into exit codes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except CommandError as error:
            warn(error.line)
            ctx.exit(error.exit_code)
        except LumabusError as error:
            for fault in error.faults if isinstance(error, LinesError) else [error]:
                warn(f"lumabus: {fault}")
            for line in "\n".join(getattr(error, "__notes__", [])).splitlines():
                warn(line)
            ctx.exit(error.exit_code)
        except (KeyboardInterrupt, click.Abort):
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            # Python would complain when it flushed stdout once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(_BROKEN_PIPE)
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            warn(f"lumabus: {where}{error.strerror or error}")
            ctx.exit(InputError.exit_code)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lumabus")
def main() -> None:
    """Set up and drive a Lumabus lighting controller.

    \b
    A first session:
      lumabus sim                 try it with no board
      lumabus init my_sign        write a board file of your own
      lumabus flash --board pico  install the firmware
      lumabus send fill red       light everything
      lumabus play show.fseq      play an xLights sequence

    The port is found by itself when just one board is plugged in. `lumabus COMMAND --help` explains
    each command here, and `lumabus send help` lists the board's own.

    \b
    Exit codes:
      0    done
      1    the board refused a command, or another failure
      2    a wrong argument or file
      3    the port was not found, would not open, or went away
      4    the board did not answer
      130  stopped by Ctrl-C
      141  the program reading the output closed it
      143  stopped by `kill`
    """
