"""`lumabus console`: type commands."""

import asyncio
import sys
from collections.abc import Iterator
from pathlib import Path

import click
from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.patch_stdout import patch_stdout

from lumabus import script
from lumabus.cli.completion import BoardCompleter
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import print_events, say, warn
from lumabus.cli.run import perform
from lumabus.client import Lumabus
from lumabus.errors import BoardTimeoutError, CommandError, InputError, PortError

_EVENT_POLL = 0.1


@click.command()
@link_options
def console(connect: Connect) -> None:
    """Type commands, with history and completion.

    Tab completes commands, settings, names and colours. Up and Ctrl-R search the history, which is
    kept between sessions. Events appear as they happen. Ctrl-C drops the line, and Ctrl-D or
    `exit` leaves, with the lights as they are.
    """
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("the console needs a terminal; for a pipe, use `lumabus run -`")
    with connect() as lights:
        say(f"{lights.port}: {lights.command('info').value}")
        say("`help` lists the commands, Tab completes, and Ctrl-D leaves.")
        completer = BoardCompleter(lights)
        for step in _typed_steps(lights, completer):
            command = str(step).lower().split()[0]
            if command in ("exit", "quit"):
                return
            try:
                perform(lights, step)
            except CommandError as error:
                warn(error.line)
            except (InputError, BoardTimeoutError) as error:
                warn(str(error))
            except KeyboardInterrupt:
                warn("")
            else:
                if command == "repl":
                    say(f"The firmware has stopped; `mpremote connect {lights.port}` has the REPL.")
                    return
                if command in ("scene", "rm"):
                    completer.learn_names()


def _typed_steps(lights: Lumabus, completer: BoardCompleter) -> Iterator[str | int]:
    session: PromptSession[str] = PromptSession(
        "lumabus> ", history=_history(), completer=completer, complete_while_typing=False
    )

    async def watch_events() -> None:
        try:
            while True:
                await asyncio.sleep(_EVENT_POLL)
                print_events(lights)
        except PortError as error:
            session.app.exit(exception=error)

    def start_watching() -> None:
        session.app.create_background_task(watch_events())

    while True:
        try:
            with patch_stdout():
                text = session.prompt(pre_run=start_watching)
            # A paste can hold several lines.
            yield from (step for _, step in script.steps(text.splitlines(), "console"))
        except InputError as error:
            warn(str(error))
        except KeyboardInterrupt:
            pass
        except EOFError:
            return


def _history() -> History:
    path = Path(click.get_app_dir("lumabus")) / "history"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("a").close()
    except OSError as error:
        warn(f"the history will not be kept: {path}: {error.strerror}")
        return InMemoryHistory()
    return FileHistory(path)
