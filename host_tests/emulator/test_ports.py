"""What each port of MicroPython does its own way: the watchdog, the REPL, pins and buses."""

import pytest

from lumabus import boardfile
from lumabus.emulator import attach_uart, boot
from lumabus.frames import PROTOCOLS

BOARD = """
watchdog_ms = 1000
lv5239 = [{sclk = 4, sdata = 5, addresses = [0]}]
inputs.door = {pin = 6, on = "fill red", off = "fill blue"}
"""
PICO = 'mcu = "rp2040"\nlp3933 = {spi = 0, sck = 18, si = 19, so = 16, ss = 17, nrst = 20}'
C3 = 'mcu = "esp32c3"\nlinks.uart = {id = 1, tx = 0, rx = 1, baudrate = 460800}'
MAIN = b"""
import micropython, time
micropython.kbd_intr(-1)
from controller.start import Firmware
firmware = Firmware()
firmware.board.command("hang")(lambda: time.sleep(60))
firmware.run()
"""


@pytest.fixture(scope="module")
def pico(uf2):
    return boot(boardfile.parse(BOARD + PICO), uf2, files={"main.py": MAIN})


@pytest.fixture(scope="module")
def esp32c3(esp32c3_image):
    return boot(boardfile.parse(BOARD + C3), esp32c3_image, files={"main.py": MAIN})


@pytest.fixture(params=["pico", pytest.param("esp32c3", marks=pytest.mark.slow)])
def board(request):
    return request.getfixturevalue(request.param)


def test_the_lp3933_on_the_picos_spi(pico):
    for line in ("lp3933 boost_v 4.55", "lp3933 wled_ma 12.5"):
        pico.ask(line)
    lp3933 = pico.chips.lp3933
    assert (lp3933.registers[0x0D], lp3933.registers[0x09], lp3933.awake) == (0x07, 125, True)


@pytest.mark.slow
@pytest.mark.parametrize(("index", "baudrate"), [(1, 460800), (0, 115200)], ids=["link", "bridge"])
def test_each_uart_of_the_c3_takes_frames_and_commands(esp32c3, index, baudrate):
    uart = attach_uart(esp32c3.mcu, index, baudrate)
    uart.read()
    values = bytes(range(index, 256)) * 3
    uart.write(PROTOCOLS["TPM2"](values))
    assert uart.command("get 1") == "ok #" + values[3:6].hex()
    assert (esp32c3.duties(), uart.lost) == (values[:24], 0)
    esp32c3.mcu.run(5)
    esp32c3.port.read()  # the two sockets are one console


def test_a_switch_runs_its_lines(board):
    for level, color, event in ((0, b"\xff\0\0", b"on"), (None, b"\0\0\xff", b"off")):
        board.mcu.drive(6, level)
        board.port.read_until(b"! input door %b\r\n" % event, 200)
        board.mcu.run(10)
        assert board.duties() == color * 8


def test_the_watchdog_restarts_a_hung_loop(board):
    mcu = board.mcu
    mcu.console.write(b"hang\n")
    began = mcu.ns
    mcu.run_until(lambda: mcu.resets, 1200)
    assert mcu.ns - began > 900e6
    assert " reset=watchdog " in board.wait()


def test_mpremotes_knock_gets_in_and_the_watchdog_leaves_the_repl_alone(board):
    mcu = board.mcu
    mcu.run(110)
    resets = mcu.resets
    mcu.console.write(b"\r\x03\r\x01")
    mcu.console.read_until(b"raw REPL; CTRL-B to exit\r\n>", 400)
    mcu.console.write(b"\x04")
    mcu.console.read_until(b"soft reboot\r\nraw REPL; CTRL-B to exit\r\n>")
    assert mcu.exec("import time; time.sleep(9); print(6 * 7)") == "42\n"
    assert mcu.resets == resets
    mcu.soft_reset()
    board.ask("fill 1,2,3", 5000)
    assert board.duties() == b"\1\2\3" * 8
