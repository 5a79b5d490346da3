import contextlib
import os

from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory

from lumabus import Lumabus
from lumabus.cli.completion import BoardCompleter
from support.waiting import PATIENCE, eventually


def test_completion_follows_the_firmware(board, tmp_path):
    def complete(text):
        return [word.text for word in completer.get_completions(Document(text), CompleteEvent())]

    with Lumabus(os.environ["LUMABUS_PORT"], timeout=PATIENCE) as lights:
        lights.save_scene("win")
        (tmp_path / "tilt.txt").write_text("fill red")
        lights.put(tmp_path / "tilt.txt")
        completer = BoardCompleter(lights)
        for color in complete("fill "):
            lights.fill(color)
    assert board.pixel(0) == (255, 255, 0)
    expected = {
        "S": ["scene", "set", "shown", "stats", "stop"],
        "set re": ["reel1", "reel2", "reel3"],
        "set 0-7 go": ["gold"],
        "set 0-7 red ": ["fade=", "layer="],
        "set topper,bu": ["buttons"],
        "play ": ["tilt"],
        "rm ": ["tilt"],
        "play tilt loop=": ["loop=forever"],
        "clear ": ["0", "1", "2", "3"],
        "effect c": ["chase", "comet"],
        "effect chase all period=9 ": ["color=", "duration=", "layer=", "period="],
        "effect chase all color=gr": ["color=green"],
        "scene load ": ["win"],
        "lv5239 all pw": ["pwm_period_ms"],
        "lp3933 wled_m": ["wled_ma"],
        "lp8545 vsync ": ["off", "on"],
        "help ga": ["gamma"],
        "nonsense ": [],
    }
    assert {text: complete(text) for text in expected} == expected


def test_a_session_in_a_terminal(board, spawn, monkeypatch, tmp_path, request):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("PROMPT_TOOLKIT_NO_CPR", "1")
    ours, theirs = os.openpty()
    request.addfinalizer(lambda: [os.close(end) for end in (ours, theirs)])
    os.set_blocking(ours, False)

    def keys(text, awaited="ok\r\n"):
        """Type, then wait for some output and the prompt after it."""
        screen = bytearray()

        def shown():
            with contextlib.suppress(BlockingIOError):
                screen.extend(os.read(ours, 65536))
            return b"lumabus>" in screen.partition(awaited.encode())[2]

        os.write(ours, text.encode())
        assert eventually(shown), screen

    process = spawn("console", stdin=theirs, stdout=theirs, stderr=theirs)
    keys("", "Tab completes")
    keys("set 300 red\r", "err range")
    keys("wait never\r", "whole milliseconds")
    keys("timeout 300\r", "! timeout")
    keys("timeout 0\r")
    keys("fill blue\r")
    assert board.pixel(0) == (0, 0, 255)
    os.write(ours, b"\x04")
    assert process.wait(PATIENCE) == 0
    (history,) = tmp_path.rglob("history")
    assert next(iter(FileHistory(history).load_history_strings())) == "fill blue"
