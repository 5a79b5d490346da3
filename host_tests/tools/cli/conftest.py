import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from lumabus import ports
from lumabus.cli import main
from lumabus.sim import serve
from support.waiting import PATIENCE


@pytest.fixture(autouse=True)
def sandbox(tmp_path, monkeypatch):
    """No test may find a real board, or touch the user's history."""
    monkeypatch.setattr(ports, "attached", list)
    monkeypatch.delenv("LUMABUS_PORT", raising=False)
    monkeypatch.setenv("LUMABUS_TIMEOUT", str(PATIENCE))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))


@pytest.fixture
def board(monkeypatch):
    """A simulated board, which commands find through LUMABUS_PORT."""
    with serve("pico") as (board, port):
        monkeypatch.setenv("LUMABUS_PORT", port)
        yield board


@pytest.fixture
def lumabus():
    """Run the command in this process. An exception that escapes it fails the test."""

    def invoke(*arguments, stdin=None):
        return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)

    return invoke


@pytest.fixture
def spawn():
    """Start `python -m lumabus` as a process that ends with the test."""
    started = []
    # A test run in the background ignores SIGINT, and its children would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)

    def spawn(*arguments, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = [sys.executable, "-m", "lumabus", *map(str, arguments)]
        started.append(subprocess.Popen(command, text=True, **streams))
        return started[-1]

    yield spawn
    signal.signal(signal.SIGINT, inherited)
    for process in started:
        with process:
            process.kill()
