"""The ESP32-C3 at its tightest: the shipped board, with the UART buffer of the first release."""

import pytest

from lumabus import boardfile
from lumabus.emulator import boot
from lumabus.frames import PROTOCOLS
from lumabus.stored import pack_cue, parse_cue

# Something from each module of commands that the board can use.
LINES = (
    "fill gold fade=10",
    "effect chase topper",
    "gamma 2.2",
    "lv5239 0 full_on 1",
    "lp8545 brightness 50",
    "scene save attract",
    "scene load attract",
    "get 0",
    "files",
    "play win",
    "help",
    "stats",
)


@pytest.mark.slow
def test_every_kind_of_command_finds_room_and_then_mpremote_gets_in(esp32c3_image):
    """MicroPython's table of names grows by 9 kB in one piece, which a used heap may not have."""
    config = boardfile.load("esp32c3")
    config["links"]["uart"]["rx_buffer"] = 16384
    board = boot(config, esp32c3_image, files={"files/win.cue": pack_cue(parse_cue("set 0 red"))})
    board.port.write(PROTOCOLS["AWA"](b"\1" * 768))
    refused = {line: reply for line in LINES if (reply := board.port.command(line))[:2] != "ok"}
    assert refused == {}
    assert board.mcu.exec("print(6 * 7)") == "42\n"
    assert board.mcu.resets == 0
