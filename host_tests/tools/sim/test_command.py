"""`lumabus sim` as a process, with no terminal."""

import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image

from lumabus.cli import main
from lumabus.client import Lumabus

SIM = [sys.executable, "-m", "lumabus", "sim"]
SLOT_MACHINE = Path(__file__).parents[3] / "examples/slot_machine"


def sim(*arguments, stdin=b""):
    return subprocess.run([*SIM, *arguments], input=stdin, capture_output=True, timeout=120)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_piped_commands_are_answered_and_a_refusal_sets_the_exit_code(encoding):
    lines = "set topper red fade=100\r\nwait 200\r\n# a comment\r\nset 300 red\r\nget 0"
    result = sim(stdin=lines.encode(encoding))
    replies = ["ok", "err range pixel 300 is outside 0-255", "ok #ff0000"]
    assert (result.returncode, result.stdout.decode().splitlines()) == (1, replies)
    assert b"topper: 64 of 64 lit\nreel1: 0 of 48 lit\n" in result.stderr


def test_seconds_end_a_run_whose_stdin_stays_open(tmp_path):
    outputs = ["--gif", tmp_path / "a.gif", "--png", tmp_path / "a.png"]
    with subprocess.Popen([*SIM, "--seconds", "0.3", *outputs], stdin=subprocess.PIPE) as process:
        assert process.wait(timeout=120) == 0
    with Image.open(tmp_path / "a.gif") as gif, Image.open(tmp_path / "a.png") as png:
        assert (gif.format, png.format, gif.size) == ("GIF", "PNG", png.size)


def test_a_served_board_tidies_up_when_killed_and_keeps_its_scenes(tmp_path):
    link, storage = tmp_path / "port", ["--storage", tmp_path / "flash"]
    with subprocess.Popen(
        [*SIM, "--link", link, *storage], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    ) as process:
        try:
            assert process.stdout.readline().decode() == f"{link.readlink()}\n"
            with Lumabus(link, timeout=30) as lights:
                lights.fill("blue")
                lights.save_scene("calm")
        finally:
            process.terminate()
        assert process.wait(timeout=120) == 0
    assert not link.is_symlink()
    assert sim(*storage, stdin=b"scene load calm\nget 9\n").stdout == b"ok\nok #0000ff\n"


def test_the_demo_plays_without_a_refusal():
    result = sim("--board", SLOT_MACHINE / "board.toml", "--script", SLOT_MACHINE / "demo.txt")
    assert result.returncode == 0, result.stdout
    assert b"! done win\n! input door on\n" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--seconds nan", "--seconds must be above 0"),
        ("--seconds 0", "--seconds must be above 0"),
        ("--png nowhere/a.png", "there is no folder nowhere"),
        ("--script nothing.txt", "cannot read nothing.txt"),
        ("--board piko", 'no board "piko"'),
    ],
)
def test_a_mistake_is_one_line(arguments, reason):
    result = CliRunner().invoke(main, ["sim", *arguments.split()])
    assert (result.exit_code, result.output.count("\n")) == (2, 1)
    assert reason in result.output
