"""The emulated board: files, resets, and the ways in."""

import pytest
import serial

from lumabus.emulator import EmulatorTimeoutError, ExecError, Pico, serve
from support.waiting import PATIENCE

CAUSE = "import machine; print(machine.reset_cause() == machine.WDT_RESET)"


def test_files_go_in_and_come_out_across_a_power_cut(oldest_uf2):
    pico = Pico({"lib/answer.py": b"value = 42"}, oldest_uf2)
    pico.exec("import answer\nwith open('out', 'w') as file: file.write(str(answer.value))")
    pico.power_cycle()
    with pytest.raises(ExecError, match="NameError"):
        pico.exec("answer")
    assert pico.files() == {"lib/answer.py": b"value = 42", "out": b"42"}


def test_a_soft_reset_runs_main_again_and_takes_the_same_time_on_every_run(uf2):
    def run():
        pico = Pico({"main.py": b"print('ok', 6 * 7)"}, uf2)
        pico.soft_reset()
        return pico.console.reply(), pico.console.reply_ns, pico.resets

    first = run()
    assert first == ("ok 42", *run()[1:])


def test_the_watchdog_resets_the_chip_once_unless_fed_or_stopped(blank_pico):
    pico = blank_pico
    assert pico.exec(CAUSE) == "False\n"
    pico.exec("import time; dog = machine.WDT(timeout=50)")
    pico.exec("for _ in range(4): time.sleep_ms(30); dog.feed()")
    pico.exec("machine.mem32[0x4005B000] = 1 << 30")  # clear ENABLE
    with pytest.raises(EmulatorTimeoutError):
        pico.run_until(lambda: pico.resets, 100)

    pico.exec("machine.WDT(timeout=50)")
    started = pico.ns
    pico.run_until(lambda: pico.resets)
    assert (pico.ns - started) / 1e6 == pytest.approx(50, abs=1)
    pico.run(200)
    assert (pico.exec(CAUSE), pico.resets) == ("True\n", 1)
    pico.power_cycle()
    assert pico.exec(CAUSE) == "False\n"


def test_a_served_port_outlives_a_reset_and_the_programs_that_open_it(blank_pico):
    blank_pico.start("import sys, machine; sys.stdin.read(1); machine.reset()")
    with serve(blank_pico) as device:
        for keys, answer in (b"x", b">>> "), (b"6 * 7\r", b"42\r\n"):
            with serial.Serial(device, timeout=PATIENCE) as line:
                line.write(keys)
                assert line.read_until(answer).endswith(answer)
    assert blank_pico.resets == 1


def test_an_input_follows_its_pull_until_it_is_driven(blank_pico):
    read = "print(Pin(6, Pin.IN, Pin.PULL_UP)(), Pin(6, Pin.IN, Pin.PULL_DOWN)())"
    blank_pico.exec("from machine import Pin")
    for level, expected in (0, "0 0\n"), (1, "1 1\n"), (None, "1 0\n"):
        blank_pico.drive(6, level)
        assert blank_pico.exec(read) == expected


def test_a_served_port_can_hang_up_as_a_real_one_does(blank_pico):
    blank_pico.start("import sys, machine; sys.stdin.read(1); machine.reset()")
    with serve(blank_pico, hang_up=True) as device, serial.Serial(device, timeout=PATIENCE) as line:
        line.write(b"x")
        with pytest.raises(serial.SerialException):
            line.read(1000)


def test_circuitpython_boots_from_a_fat_drive(circuitpython_uf2):
    files = {
        "boot.py": b"import usb_cdc; usb_cdc.enable(data=True)",
        "code.py": b"import a_long_name",
        "lib/a_long_name.py": b"from usb_cdc import data; data.write(b'ok ' + data.readline())",
    }
    pico = Pico(files, circuitpython_uf2, timing="quick")
    assert pico.ports[1].command("hello") == "ok hello"
    assert b"CircuitPython 8.2.6" in pico.files()["boot_out.txt"]
