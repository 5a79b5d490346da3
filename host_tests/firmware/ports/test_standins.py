"""The ESP32 boards and the Pico 2, from main.py to the chip models."""

import random

import pytest

from lumabus import boardfile
from lumabus.frames import PROTOCOLS
from support.standins import BridgeConsole, JtagConsole, StandIn, TinyUsbConsole

CONSOLES = {
    "esp32": BridgeConsole,
    "esp32s3": TinyUsbConsole,
    "esp32c3": JtagConsole,
    "pico2": TinyUsbConsole,
}
ESP32S = ["esp32", "esp32s3", "esp32c3"]
# Strapping, flash, PSRAM, USB and console pins.
RESERVED = {
    "esp32": {0, 2, 5, 12, 15, *range(6, 12), 16, 17, 1, 3},
    "esp32s3": {0, 3, 45, 46, *range(26, 38), 19, 20, 43, 44},
    "esp32c3": {2, 8, 9, *range(11, 18), 18, 19, 20, 21},
}
PIN_KEYS = {"sclk", "sdata", "sden", "reset", "sck", "si", "so", "ss", "nrst"}
PIN_KEYS |= {"sda", "en", "fault", "tx", "rx", "de"}


@pytest.fixture
def boot(tmp_path):
    boards = []

    def boot(name, *, chips=1, cause="PWRON_RESET", uart=None, **bus):
        """A shipped board, with as few LV5239s as the test needs: each pin edge takes time."""
        config = boardfile.load(name) | {"zones": {}}
        config["lv5239"][0] |= {"addresses": list(range(chips)), **bus}
        if uart:
            config["links"]["uart"] |= uart
        boards.append(board := StandIn(config, tmp_path, CONSOLES[name], cause))
        board.info = board.console.command("info")
        assert "config=ok" in board.info, board.console.received
        board.longest_wait_ms = 0  # that reply overfills a bridge's FIFO
        return board

    yield boot
    for board in boards:
        board.unplug()


def picture(seed, channels=768):
    return bytes(random.Random(seed).sample(list(range(256)) * 19, channels))


def show(board, port, frame, payload):
    port.send(frame)
    board.run_until(lambda: board.duties() == payload)


@pytest.mark.parametrize("name", ESP32S)
def test_the_pins_leave_the_reserved_ones_alone(name):
    config = boardfile.load(name)
    parts = (*config["lv5239"], config["lp3933"] or {}, config["lp8545"], config["links"]["uart"])
    used = {pin for part in parts for key, pin in part.items() if key in PIN_KEYS} - {None}
    assert len(used) >= 8 and not used & RESERVED[name]


@pytest.mark.parametrize("name", CONSOLES)
def test_commands_reach_every_chip_within_the_timing(boot, name):
    board = boot(name, chips=32)
    assert board.console.command("fill #123456") == "ok"
    assert board.duties() == b"\x12\x34\x56" * 256
    (bus,) = board.circuit.buses.values()
    assert 200 <= bus.shortest["tcy1"] < 250
    assert board.console.command("lp8545 brightness 100") == "ok"
    assert board.circuit.lp8545.registers[0] == 0xFF
    if board.circuit.lp3933:
        assert board.console.command("lp3933 wled_ma 12.5") == "ok"
        assert board.circuit.lp3933.registers[9] == 125


@pytest.mark.parametrize("name", ["esp32", "pico2"])
def test_a_low_bit_rate(boot, name):
    board = boot(name, bit_rate=1_000_000)
    assert board.console.command("fill #81a53c") == "ok"
    assert board.duties() == b"\x81\xa5\x3c" * 8
    (bus,) = board.circuit.buses.values()
    assert bus.shortest["tcy1"] >= 1000


def test_a_bus_with_a_pin_in_each_gpio_bank(boot):
    board = boot("esp32s3", sclk=40)
    assert board.console.command("fill #81a53c") == "ok"
    assert board.duties() == b"\x81\xa5\x3c" * 8


@pytest.mark.parametrize("name", ESP32S)
def test_the_uart_keeps_the_longest_frame_while_the_loop_is_held_up(boot, name):
    board = boot(name)
    for protocol, encode in PROTOCOLS.items():
        payload = picture(protocol, 4800)
        board.uart.send(encode(payload))
        board.clock.advance(300)  # as a stuck I2C bus or a flash erase does
        board.run_until(lambda: board.duties() == payload[:24])  # noqa: B023
    assert board.uart.lost == 0
    assert board.uart.command("stats").startswith("ok frames=4 ")


@pytest.mark.parametrize("name", ["esp32s3", "esp32c3"])
def test_a_native_usb_console_holds_the_host_back(boot, name):
    board = boot(name)
    payload = picture(name)
    board.console.send(PROTOCOLS["TPM2"](payload))
    board.clock.advance(300)
    board.run_until(lambda: board.duties() == payload[:24])


def test_a_bridge_console_drops_part_of_a_frame_which_is_then_not_shown(boot):
    board = boot("esp32")
    first, second = picture(1), picture(2)
    show(board, board.console, PROTOCOLS["AWA"](first), first[:24])
    board.console.send(PROTOCOLS["AWA"](second))
    board.clock.advance(30)
    board.run(300)
    assert board.console.lost and board.duties() == first[:24] and not board.at_repl
    show(board, board.console, PROTOCOLS["AWA"](second), second[:24])


def test_a_fade_goes_on_while_a_frame_hangs_in_a_console_whose_reads_block(boot):
    board = boot("esp32")
    assert board.console.command("fill 200,200,200 fade=90") == "ok"
    board.console.send(PROTOCOLS["TPM2"](picture(0))[:50])
    board.run_until(lambda: board.duties() == bytes([200]) * 24, 100)
    assert board.longest_wait_ms < 5


@pytest.mark.parametrize("name", ["esp32s3", "esp32c3"])
def test_a_host_that_does_not_read_costs_one_stall(boot, name):
    board = boot(name)
    board.console.reading = False
    board.console.send(b"info\n" * 25 + b"fill 9,9,9\n")
    board.run_until(lambda: board.duties() == b"\x09" * 24, 900)

    board.console.reading = True
    board.run(2100)
    board.console.send(b"get 0\n")
    board.run_until(lambda: b"ok #090909\r\n" in board.console.received)


def test_long_replies_do_not_hold_the_loop_on_the_uart(boot):
    board = boot("esp32")
    board.uart.send(b"help\n")
    board.run_until(lambda: board.uart.received.endswith(b"\nok\r\n"))
    assert len(board.uart.received) > 512 and board.longest_wait_ms < 5


def test_long_replies_do_not_hold_the_loop_on_a_bridge_console(boot):
    board = boot("esp32")
    board.longest_wait_ms = 0
    board.console.send(b"help\n")
    board.run_until(lambda: board.console.received.endswith(b"\nok\r\n"))
    assert len(board.console.received) > 512 and board.longest_wait_ms < 5


def test_rs485_drives_the_line_for_the_whole_reply_and_no_longer(boot):
    board = boot("esp32s3", uart={"de": 21})
    driving = board.circuit.pins[21].value
    assert not driving()
    board.uart.send(b"info\n")
    board.run_until(driving)
    board.run_until(lambda: not driving(), 20)
    assert board.uart.received.endswith(b"\r\n") and board.uart.txdone()


def test_a_scene_is_lit_at_the_next_boot(boot):
    board = boot("esp32c3")
    for line in ("fill 1,2,3", "scene save glow", "scene boot glow"):
        assert board.console.command(line) == "ok"
    assert boot("esp32c3").duties() == b"\1\2\3" * 8


@pytest.mark.parametrize("name", ["esp32", "pico2"])
def test_the_watchdog_is_fed_and_catches_a_hang(boot, name):
    board = boot(name)
    board.run(4500)
    board.clock.advance(4001)
    assert board.starved


@pytest.mark.parametrize("name", CONSOLES)
def test_mpremote_gets_in_and_the_watchdog_leaves_it_alone(boot, name):
    board = boot(name)
    board.console.send(b"\r\x03\r\x01")
    board.run_until(lambda: board.at_repl)
    assert board.interrupt_char == 3
    if name in ESP32S:  # their REPL reads only the ring
        assert bytes(board.console.ring) == b"\x01"
    board.clock.advance(10 * 24 * 3600 * 1000)
    assert not board.starved


@pytest.mark.parametrize(
    ("name", "cause", "word"),
    [
        ("esp32", "PWRON_RESET", "power"),
        ("esp32", "WDT_RESET", "watchdog"),
        ("esp32", "HARD_RESET", "software"),
        ("esp32c3", "by USB, which the port reports as 0", "unknown"),
        ("pico2", "PWRON_RESET", "power"),
        ("pico2", "WDT_RESET", "watchdog"),
    ],
)
def test_the_cause_of_the_last_reset(boot, name, cause, word):
    assert f"reset={word}" in boot(name, cause=cause).info.split()
