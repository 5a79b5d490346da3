import errno
import os
import subprocess
import sys
from unittest.mock import Mock

import click
import pytest

from lumabus.cli.output import say
from support.scripted_port import ScriptedPort
from support.waiting import PATIENCE

SCRIPT = "# Café sign\nfill red\n\n  SET\t1\xa0#00ff00 \nwait 1\nget 0-1\n"


def test_send_prints_the_reply(board, lumabus):
    assert lumabus("send", "set", "0-7", "#ff8000").stdout == "ok\n"
    assert board.pixel(7) == (255, 128, 0)
    assert lumabus("send", "get 7").stdout == "ok #ff8000\n"
    assert lumabus("send", "help", "fill").stdout.startswith("# fill COLOR")


def test_a_refusal_goes_to_stderr(board, lumabus):
    result = lumabus("send", "brightness", "-5")
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith("err range")


@pytest.mark.parametrize(
    ("arguments", "exit_code", "words"),
    [
        (["send", "info"], 3, "no board found"),
        (["send", "info", "--port", "nowhere\x1b[2J"], 3, r"nowhere\x1b[2J: there is no such port"),
        (["send", "info", "--port", "loop://", "--timeout", "0.2"], 4, "not answer as a Lumabus"),
        (["send", "off\nrepl"], 2, "one line"),
        (["send", "info", "--timeout", "nan"], 2, "timeout must be"),
        (["send", "info", "--baud", "0"], 2, "baudrate must be"),
        (["run", "missing.txt"], 2, "cannot read missing.txt"),
        (["run", os.devnull], 2, "holds no commands"),
        (["play", "missing.fseq"], 2, "cannot read missing.fseq"),
        (["play", __file__], 2, "not a show"),
        (["play", "x", "--fps", "nan"], 2, "0.1-1000"),
        (["check", "--board", "missing.toml"], 2, "missing.toml"),
        (["console"], 2, "needs a terminal"),
        (["options"], 2, "No such command"),
    ],
)
def test_a_mistake_gets_a_message_and_an_exit_code(lumabus, arguments, exit_code, words):
    result = lumabus(*arguments)
    assert result.exit_code == exit_code
    assert words in result.stderr


def test_a_board_cannot_steer_the_terminal(lumabus, monkeypatch):
    ScriptedPort(monkeypatch, info=b"# \x1b]0;title\x07\r\nok [red]a\rb\r\n")
    assert lumabus("send", "info", "-p", "x").stdout == "# \\x1b]0;title\\x07\nok [red]a\\rb\n"


def test_every_command_is_listed_and_explains_itself(lumabus):
    listed = lumabus("--help").stdout.partition("Commands:\n")[2]
    names = [line.split()[0] for line in listed.splitlines()]
    assert set(names) >= {"check", "console", "flash", "play", "run", "send", "sim"}
    for name in names:
        assert f" {name} [OPTIONS]" in lumabus(name, "-h").stdout


def test_a_closed_pipe_ends_it_quietly(board, spawn):
    process = spawn("send", "help")
    process.stdout.close()
    assert (process.stderr.read(), process.wait(PATIENCE)) == ("", 141)


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r"), ("utf-16", "\r\n")]
)
def test_run_takes_a_file_however_it_was_saved(board, lumabus, tmp_path, encoding, ending):
    (tmp_path / "sign.txt").write_text(SCRIPT, encoding, newline=ending)
    result = lumabus("run", tmp_path / "sign.txt")
    assert (result.exit_code, result.stdout) == (0, "ok\nok\nok #ff0000 #00ff00\n")
    assert board.duties()[:6] == b"\xff\0\0\0\xff\0"


@pytest.mark.parametrize(("options", "last"), [([], (0, 0, 0)), (["--keep-going"], (0, 0, 255))])
def test_run_names_the_refused_line(board, lumabus, options, last):
    result = lumabus("run", "-", *options, stdin="set 0 red\n\nset 300 red\nset 1 blue")
    assert result.exit_code == 1
    assert result.stderr.startswith("stdin:3: err range")
    assert (board.pixel(0), board.pixel(1)) == ((255, 0, 0), last)


@pytest.mark.parametrize("line", ["wait soon", "fill ré", "x" * 600])
def test_a_file_that_cannot_be_sent_is_not_half_run(board, lumabus, line):
    result = lumabus("run", "-", stdin=f"fill red\n{line}\n")
    assert result.exit_code == 2
    assert result.stderr.startswith("lumabus: stdin:2: ")
    assert not any(board.duties())


def test_send_imports_nothing_that_it_does_not_need():
    heavy = "{'unittest.mock', 'asyncio', 'tomllib', 'rich', 'prompt_toolkit', 'lumabus.boardfile'}"
    code = f"import sys, lumabus.cli.send; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_text_that_a_legacy_code_page_lacks_is_spelt_out(spawn, monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")  # as a pipe has on Windows
    path = tmp_path / "\u706f.toml"
    path.write_text('mcu = "rp2040"')
    process = spawn("check", "--budget-only", "--board", path)
    assert r"\u706f.toml at full white" in process.stdout.read()


def test_a_closed_pipe_on_windows_is_a_broken_pipe(monkeypatch):
    monkeypatch.setattr(click, "echo", Mock(side_effect=OSError(errno.EINVAL, "Invalid argument")))
    with pytest.raises(BrokenPipeError):
        say("ok")
