"""The emulated ESP32-C3, driven by `machine` alone."""

import pytest

from lumabus import LumabusError, boardfile, image
from lumabus.emulator import Esp32C3, ExecError, attach_board, attach_lp8545, attach_lv5239
from lumabus.models import LP8545Model, LV5239Bus, TimingViolation


@pytest.fixture
def c3(esp32c3_image):
    files = image.files(boardfile.load("esp32c3"))
    drivers = {path: data for path, data in files.items() if path.startswith("lib/")}
    return Esp32C3(drivers, esp32c3_image)


def test_files_and_the_cause_outlive_a_reset(c3):
    cause = "import machine; print(machine.reset_cause() == machine.%s)"
    c3.start("import machine\nwith open('out', 'w') as file: file.write('42')\nmachine.reset()")
    c3.run_until(lambda: c3.resets)
    assert c3.exec(cause % "HARD_RESET") == "True\n"
    c3.power_cycle()
    assert c3.exec(cause % "PWRON_RESET") == "True\n"
    assert c3.files()["out"] == b"42"


def test_the_check_fails_on_a_framer_with_one_store_too_few(c3):
    show = "p = lv5239.LV5239(lv5239.ViperTwoWire(4, 5), [0]); p.fill(%d); p.show()"
    attach_lv5239(c3, bus := LV5239Bus([0]), sclk=4, sdata=5)
    c3.exec("import lv5239.viper\n" + show % 0x010203)
    assert bus.duties() == b"\1\2\3" * 8
    with pytest.raises(TimingViolation, match="tw1H"):
        c3.exec("lv5239.viper.phases = lambda *_: (5, 7, 5)\n" + show % 0)


def test_an_input_follows_its_pull_until_it_is_driven(c3):
    read = "print(Pin(6, Pin.IN, Pin.PULL_UP)(), Pin(6, Pin.IN, Pin.PULL_DOWN)())"
    c3.exec("from machine import Pin")
    for level, expected in (None, "1 0\n"), (0, "0 0\n"), (1, "1 1\n"):
        c3.drive(6, level)
        assert c3.exec(read) == expected


def test_the_lp8545_answers_on_i2c_only_while_it_is_there(c3):
    attach_lp8545(c3, model := LP8545Model(lambda: c3.ns), sda=6, sclk=7, en=None, fault=None)
    read = "print(i2c.readfrom_mem(0x2C, 0, 4).hex())"
    c3.exec("import machine; i2c = machine.I2C(0, sda=6, scl=7)")
    c3.exec("i2c.writeto_mem(0x2C, 0, b'\\x80\\x05')")
    assert c3.exec(read) == "800500fc\n"
    model.connected = False
    with pytest.raises(ExecError, match="ENODEV"):
        c3.exec(read)


def test_the_uart_is_paced_and_loses_what_comes_at_another_rate(c3):
    uart, data = c3.attach_uart(1, 1_000_000), bytes(range(200))
    c3.exec("import machine; uart = machine.UART(1, 1_000_000, tx=0, rx=1, rxbuf=1024)")
    began = c3.ns
    uart.write(data)
    assert uart.flush() - began == pytest.approx(len(data) * 10_000, abs=1)
    c3.exec("uart.write(uart.read())")
    assert (uart.read_until(data[-1:]), uart.lost) == (data, 0)
    uart.baudrate = 115200
    uart.write(b"lost")
    uart.flush()
    assert uart.lost == 4


def test_a_board_that_needs_spi_is_refused(c3):
    config = boardfile.load("esp32c3") | {"lp3933": boardfile.load("pico")["lp3933"]}
    with pytest.raises(LumabusError, match="no SPI"):
        attach_board(c3, config)


def test_input_waits_for_the_cable_and_output_for_a_host_that_reads(c3):
    c3.exec("pass")
    c3.usb.unplug()
    c3.console.reading = False
    c3.console.write(b"print(42)\x04")
    c3.run(5)
    assert c3.console.pending == 10
    c3.usb.plug()
    c3.run(5)
    assert (c3.console.pending, c3.console.read()) == (0, b"")
    c3.console.reading = True
    assert c3.console.read_until(b"\n") == b"OK42\r\n"
