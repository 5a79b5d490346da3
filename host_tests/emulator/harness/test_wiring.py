"""Models on the emulated pins and buses, driven by `machine` alone."""

import pytest

from lumabus.emulator import ExecError, attach_board

CONFIG = {
    "lv5239": [
        {"framer": "pins", "sclk": 2, "sdata": 3, "sden": 4, "spi": None},
        {"framer": "spi", "sclk": 14, "sdata": 15, "sden": 13, "spi": 1},
    ],
    "lp3933": {"spi": 0, "ss": 17, "nrst": 20, "bits": {}},
    "lp8545": {"i2c": 0, "sda": 8, "sclk": 9, "en": 10, "fault": 11},
    "links": {"uart": {"id": 0, "baudrate": 1_000_000}},
}


@pytest.fixture
def board(blank_pico):
    buses = [bus | {"addresses": [1], "reset": None} for bus in CONFIG["lv5239"]]
    board = attach_board(blank_pico, CONFIG | {"lv5239": buses})
    blank_pico.exec("import time; from machine import I2C, SPI, UART, Pin, SoftSPI")
    return board


def test_lv5239_buses_hear_pins_and_the_spi_block(blank_pico, board):
    blank_pico.exec("""
        soft = SoftSPI(100_000, sck=2, mosi=3, miso=6)
        for spi, sden in (soft, 4), (SPI(1, 2_000_000, sck=Pin(14), mosi=Pin(15)), 13):
            sden = Pin(sden, Pin.OUT, value=1)
            spi.write(b"\\x82\\x06\\x12\\x34")
            sden(0)
    """)
    assert [bus.duties()[:2] for bus in board.buses] == [b"\x12\x34"] * 2
    assert board.buses[1].shortest["tcy1"] == 500


def test_the_lp3933_answers_on_spi(blank_pico, board):
    assert "7f" in blank_pico.exec("""
        spi = SPI(0, 1_000_000, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
        ss = Pin(17, Pin.OUT, value=1)
        Pin(20, Pin.OUT, value=1)
        for word in bytearray(b"\\x1b\\x7f"), bytearray(b"\\x1a\\x00"):
            ss(0); spi.write_readinto(word, word); ss(1)
        print(word.hex())
    """)
    assert board.lp3933.registers[0x0D] == 0x7F


def test_the_lp8545_answers_on_i2c_only_while_it_is_there(blank_pico, board):
    pico, read = blank_pico, "print(i2c.readfrom_mem(0x2C, 0, 4).hex())"
    pico.exec("i2c, fault = I2C(0, sda=8, scl=9), Pin(11, Pin.IN, Pin.PULL_UP)")
    with pytest.raises(ExecError, match="EIO"):
        pico.exec(read)
    pico.exec("Pin(10, Pin.OUT, value=1); i2c.writeto_mem(0x2C, 0, b'\\x80\\x05')")
    assert pico.exec(read) == "800500fc\n"
    assert pico.exec("print(fault(), i2c.writeto(0x2C, b''))") == "1 0\n"
    board.lp8545.inject("uvlo")
    assert pico.exec("print(fault())") == "0\n"
    board.lp8545.connected = False
    with pytest.raises(ExecError, match="EIO"):
        pico.exec(read)
    with pytest.raises(ExecError, match="ENODEV"):
        pico.exec("i2c.writeto(0x2C, b'')")


def test_the_uart_is_paced_and_overruns_while_interrupts_are_off(blank_pico, board):
    pico, uart, data = blank_pico, board.uart, bytes(range(200))
    pico.exec("uart = UART(0, 1_000_000, rxbuf=1024)")
    began = pico.ns
    uart.write(data)
    assert uart.flush() - began == len(data) * 10_000
    pico.exec("uart.write(uart.read())")
    assert (uart.read_until(data[-1:]), uart.lost) == (data, 0)

    pico.exec("import machine")
    pico.start(
        "s = machine.disable_irq(); time.sleep_us(0); sum(range(2000)); machine.enable_irq(s)"
    )
    uart.write(data * 2)
    pico.finish()
    assert uart.lost > 0
