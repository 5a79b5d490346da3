import pytest
import serial

from lumabus import boardfile
from lumabus.errors import BoardTimeoutError, InputError
from lumabus.sim import SimulatedBoard, serve
from lumabus.sim.port import serial_port
from support.waiting import eventually

TWO_BUSES = boardfile.parse("""
mcu = "rp2040"
watchdog_ms = 1000
lv5239 = [
    {sclk = 2, sdata = 3, addresses = [4]},
    {sclk = 6, sdata = 7, sden = 8, addresses = [0], order = "GRB"},
]
""")


@pytest.fixture
def board():
    with SimulatedBoard(TWO_BUSES) as board:
        yield board


@pytest.mark.parametrize("pins", [False, True])
def test_a_command_reaches_the_chips_of_both_kinds_of_bus(pins):
    with SimulatedBoard(TWO_BUSES, pins=pins) as board:
        assert board.command("set 7-8 #010203") == "ok"
        board.settle()
        assert board.duties() == bytes(21) + b"\1\2\3\2\1\3" + bytes(21)
        assert board.pixel(7) == (1, 2, 3)


def test_notes_and_events_are_kept_apart_from_replies():
    with SimulatedBoard("pico") as board:
        assert board.command("help") == "ok"
        assert any("fill" in note for note in board.notes)
        board.lp3933.connected = False
        board.run(1000)
        assert board.command("lp3933 wled_ma 1").startswith("err chip")
        assert (board.notes, board.events) == ([], ["lp3933 does not answer"])


def test_a_host_that_does_not_read_gets_its_reply_later(board):
    board.links[0].reading = False
    board.received.clear()
    with pytest.raises(BoardTimeoutError):
        board.command("fill red")
    assert (board.pixel(0), board.received) == ((255, 0, 0), b"")
    board.links[0].reading = True
    board.run(10)
    assert board.received == b"ok\r\n"


def test_a_power_cut_keeps_only_what_was_stored(board):
    for line in ("fill red", "scene save one", "fill blue"):
        assert board.command(line) == "ok"
    board.reboot()
    board.settle()
    assert not any(board.duties())
    assert board.command("scene load one") == "ok"
    board.settle()
    assert board.pixel(0) == (255, 0, 0)


def test_the_watchdog_fires_only_when_starved(board):
    board.run(3000)
    assert board.watchdog.starved == 0
    board.clock.advance(1001)
    board.run(10)
    assert board.watchdog.starved == 1
    assert "watchdog" in board.command("info")


def test_the_tick_counter_starts_where_it_is_told_and_wraps():
    with SimulatedBoard(TWO_BUSES, start_ms=2**29 - 100) as board:
        assert board.runtime.ticks_ms() >= 2**29 - 100
        board.run(150)
        assert 50 <= board.runtime.ticks_ms() < 100


@pytest.mark.parametrize("ms", [-1, float("nan"), float("inf")])
def test_an_impossible_time_is_refused(board, ms):
    with pytest.raises(ValueError, match="finite"):
        board.run(ms)


def test_the_port_passes_every_byte_value_and_outlives_its_clients():
    frame = bytes(range(256)) * 3
    with serve("pico") as (board, path):
        with open(path, "wb") as plain_file:  # sets no terminal mode of its own
            plain_file.write(b"\xc9\xda\x03\x00" + frame + b"\x36")
        assert eventually(lambda: board.duties() == frame)
        for _ in range(2):
            with serial.Serial(path, timeout=30) as port:
                port.write(b"get 1\n")
                assert port.readline() == b"ok #030405\r\n"


def test_the_ports_link_replaces_only_a_dead_link_and_is_removed(board, tmp_path):
    link = tmp_path / "port"
    link.symlink_to("/dev/pts/999999")
    with serial_port(board, link) as path:
        assert str(link.readlink()) == path
    assert not link.is_symlink()
    link.write_text("mine")
    with pytest.raises(InputError, match="cannot make the link"), serial_port(board, link):
        pass
    assert link.read_text() == "mine"
