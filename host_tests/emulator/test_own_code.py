"""An app, a user's own main.py and the slot machine, on the official firmware."""

import pytest

from lumabus import boardfile, paths
from lumabus.emulator import boot

EXAMPLES = paths.LIB.parent / "examples"
CALLBACKS = b"""
import machine
from controller.start import Firmware

firmware = Firmware()
board, calls = firmware.board, []

def allocate(_):
    calls.append(bytearray(50))
    if len(calls) == 40:
        timer.deinit()
        board.run("set 0 7 layer=1")

machine.Pin(6, machine.Pin.IN, machine.Pin.PULL_UP).irq(lambda _: board.report([1.5] * 2))
board.run("effect rainbow all")
timer = machine.Timer(period=3, callback=allocate)
firmware.run()
"""


def check_the_example_app(board):
    assert board.ask("credits 3", 10_000) == "shown"
    assert board.port.command("credits x").startswith("err app app.py line 9: ValueError")
    board.port.read_until(b"! alive\r\n", 3000)
    assert board.duties()[:48] == b"\0\xff\0" * 3 + bytes(39)
    reds = board.duties()[48::3]
    assert min(reds) >= 127 and len(set(reds)) > 4


def check_the_slot_machine(board):
    board.mcu.run_until(lambda: len(set(board.duties()[96:384])) > 30, 5000)
    board.mcu.drive(6, 0)
    tilt = b"\x1d\0\0" * 96 + b"\0\xff\0" + bytes(21)
    board.mcu.run_until(lambda: board.duties()[96:] == tilt, 5000)
    assert board.ask("playing", 5000) == "0=attract 3=tilt"
    board.mcu.drive(6, 1)
    board.mcu.run_until(lambda: board.duties()[385] == 0 and any(board.duties()[97:384:3]), 5000)
    assert "errors=0" in board.ask("stats", 5000)


def on_circuitpython(example):
    config = boardfile.load(EXAMPLES / example / "board.toml") | {"runtime": "circuitpython"}
    config["lv5239"][0]["framer"] = "pio"
    return config


def test_the_example_app(oldest_uf2):
    check_the_example_app(boot(EXAMPLES / "app/board.toml", oldest_uf2))


@pytest.mark.circuitpython
def test_the_example_app_on_circuitpython(circuitpython_uf2, tmp_path):
    closure = """
    @board.effect
    def steps(position, count, phase):
        return position / board.pixels or None
    """
    app = tmp_path / "app.py"
    app.write_text((EXAMPLES / "app/app.py").read_text() + closure)
    board = boot(on_circuitpython("app") | {"app": str(app)}, circuitpython_uf2)
    check_the_example_app(board)
    board.port.write(b"effect steps 0\n")
    board.port.read_until(b"! effect stopped: app.py line 22: steps returned None")


def test_the_slot_machine(uf2):
    check_the_slot_machine(boot(EXAMPLES / "slot_machine/board.toml", uf2))


@pytest.mark.circuitpython
def test_the_slot_machine_on_circuitpython(circuitpython_uf2):
    check_the_slot_machine(boot(on_circuitpython("slot_machine"), circuitpython_uf2))


@pytest.mark.circuitpython
def test_the_signs_show_on_circuitpython(circuitpython_uf2):
    board = boot(
        on_circuitpython("sign") | {"links": {"usb": False, "uart": None}}, circuitpython_uf2
    )
    board.ask("play waves layer=2", 5000)
    board.mcu.run_until(lambda: not any(board.duties()[::3]) and all(board.duties()[2::3]), 3000)
    assert "errors=0" in board.ask("stats", 5000)


def test_timer_and_pin_callbacks_can_allocate_while_the_firmware_animates(uf2):
    board = boot("pico", uf2, files={"main.py": CALLBACKS})
    board.mcu.run_until(lambda: board.duties()[:3] == b"\7\7\7")
    board.port.read()
    board.mcu.drive(6, 0)
    board.port.read_until(b"! [1.5, 1.5]\r\n")


def test_the_example_that_runs_under_asyncio(uf2):
    board = boot("pico", uf2, files={"main.py": (EXAMPLES / "asyncio/main.py").read_bytes()})
    board.ask("set 1 green")
    board.mcu.run_until(lambda: 0 < board.duties()[0] < 200)
    assert board.duties()[3:6] == b"\0\xff\0"
    assert board.mcu.exec("print('at the REPL')") == "at the REPL\n"
