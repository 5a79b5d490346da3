"""The client against the real firmware, judged by what the chip models decode."""

import functools
import os
import runpy
import select
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from lumabus import CommandError, InputError, Lumabus, PortError, RangeError, boardfile, frames
from lumabus.sim import serve
from support.show_files import random_frames
from support.waiting import PATIENCE, eventually

EXAMPLE = Path(__file__).parents[2] / "examples" / "host_client.py"


@pytest.fixture
def served():
    with serve("pico") as served:
        yield served


@pytest.fixture
def board(served):
    return served[0]


@pytest.fixture
def lights(served):
    with Lumabus(served[1], timeout=PATIENCE) as lights:
        yield lights


def test_colours(board, lights):
    lights.fill("#123456")
    lights.set([1, 2, 200], (255, 128, 0))
    lights.set("buttons", 0x0000FF, fade_ms=30)
    assert eventually(lambda: board.pixel(255) == (0, 0, 255))
    assert (board.pixel(0), board.pixel(200)) == ((0x12, 0x34, 0x56), (255, 128, 0))
    assert lights.get(2) == (255, 128, 0)
    assert (lights.brightness(50), lights.gamma(2.5)) == (50, 2.5)
    assert 0 < board.pixel(1)[0] < 255
    lights.off(fade_ms=30)
    assert eventually(lambda: not any(board.duties()))


def test_effects_and_scenes(board, lights):
    assert lights.scenes() == []
    lights.fill("red")
    lights.save_scene("Away")
    lights.boot_scene("away")
    lights.effect("blink", range(8), color="blue", period_ms=40, duration_ms=600_000)
    assert eventually(lambda: board.pixel(7) == (0, 0, 255))
    lights.stop()
    assert lights.stats()["effects"] == "0"
    lights.off()
    lights.load_scene("away", fade_ms=0)
    assert board.duties() == b"\xff\0\0" * 256
    assert lights.scenes() == ["away"]
    lights.delete_scene("away")
    assert lights.scenes() == []


def test_chip_settings(board, lights):
    lights.lv5239("all", "pwm_period_ms", 2)
    lights.lp3933("wled_ma", 12.5)
    lights.lp8545("brightness", 100)
    assert board.buses[0].chips[3].pwm_period_ms == 2
    assert (board.lp3933.registers[0x09], board.lp8545.registers[0x00]) == (125, 255)
    assert (lights.lv5239(3, "pwm_period_ms"), lights.lp3933("wled_ma")) == ("2", "12.5")


def test_a_chips_numbers_colours_and_flags_mean_what_they_do_in_python(board, lights):
    lights.lv5239([0, 1], "write", 0x10, 0x20)
    assert [board.buses[0].chips[n].registers[0x10] for n in range(3)] == [0x20, 0x20, 0]
    lights.lp3933("register", 0x09, 0x63)
    lights.lp3933("color", 1, 0x0000FF)
    lights.lp3933("color", 2, (255, 0, 0))
    assert board.lp3933.registers[0x09] == 0x63
    light = board.lp3933.light
    board.run(100)
    assert {name for name in ("r1", "g1", "b1", "r2", "g2", "b2") if light()[name]} == {"b1", "r2"}
    lights.lp8545("vsync", False)
    lights.lp8545("register", 0xA0, 0x40)
    assert (lights.lp8545("vsync"), lights.lp8545("register", 0xA0)) == ("off", "40")


def test_questions_and_refusals(lights):
    assert (lights.info()["board"], lights.pixel_count, lights.first_channel) == ("pico", 256, 1)
    assert lights.zones()["topper"] == "0-63"
    assert lights.help("fill")[0].startswith("fill COLOR")
    with pytest.raises(RangeError, match="300 is outside 0-255"):
        lights.set(300, "red")
    with pytest.raises(CommandError, match="syntax"):
        lights.fill("plaid")
    with pytest.raises(InputError, match="1 to 768 bytes, not 769"):
        lights.show(bytes(769))
    assert lights.get(0) == (0, 0, 0)


def test_an_event_arrives_with_no_command_open(board, lights):
    lights.fill("red")
    lights.idle_timeout(50)
    assert "timeout" in lights.events(wait=PATIENCE)[0]
    assert eventually(lambda: not any(board.duties()))


def test_frames_and_commands_interleave(board, lights):
    lights.reset_stats()
    for frame in [*random_frames(20, 768), bytes(range(256)) * 3]:
        lights.show(frame)
        assert lights.get(1) == tuple(frame[3:6])
        assert board.duties() == frame
    lights.show(b"abcd")
    lights.sync()
    assert board.duties() == b"abcd" + frame[4:]
    assert (lights.stats()["frames"], lights.stats()["rejected"]) == ("22", "0")


@pytest.mark.parametrize("first_channel", [2, 4, 4033, 8192])
def test_frames_start_at_pixel_0_whatever_the_first_channel(first_channel):
    config = boardfile.load("pico")
    config["stream"]["first_channel"] = first_channel
    (frame,) = random_frames(1, 768)
    with serve(config) as (board, port), Lumabus(port, timeout=PATIENCE) as lights:
        lights.show(frame)
        lights.sync()
        assert board.duties() == frame


@pytest.mark.parametrize(
    "left",
    [b"help\nget 0\n", b"fill red", b"fill red ", frames.encode(b"\xff" * 768, 1, 768)[:400]],
    ids=["unread replies", "half a line", "half a line and a space", "half a frame"],
)
def test_what_an_earlier_program_left_is_neither_run_nor_believed(served, left):
    board, port = served
    earlier = os.open(port, os.O_WRONLY | os.O_NOCTTY)
    os.write(earlier, left)
    os.close(earlier)
    with Lumabus(port, timeout=PATIENCE) as lights:
        assert lights.brightness() == 100
    assert not any(board.duties())


def test_a_port_in_use_is_refused_only_after_the_timeout(served, lights):
    with pytest.raises(PortError, match="another program"):
        Lumabus(served[1], timeout=0.1)


def test_programs_that_open_one_port_at_once_take_turns(served):
    def light(pixel):
        with Lumabus(served[1], timeout=PATIENCE) as lights:
            lights.set(pixel, "red")

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(light, range(6)))
    assert served[0].duties()[:18] == b"\xff\0\0" * 6


def test_zones_and_lists_can_be_set_and_read_back_beyond_one_reply(board, lights):
    lights.set(["topper", "buttons", 100], "red")
    red, black = (255, 0, 0), (0, 0, 0)
    assert [n for n in range(256) if board.pixel(n) == red] == [*range(64), 100, *range(208, 256)]
    assert lights.get("topper") == [red] * 64
    assert lights.get([99, 100]) == [black, red]
    assert lights.get("all") == [board.pixel(n) for n in range(256)]


def test_whatever_the_firmware_takes_passes_the_client(board, lights):
    lights.set("0 - 1, 3", "rgb(1, 2, 3)")
    lights.set(2, "Teal", fade_ms="0s")
    lights.command("set 4 50% # half")
    assert lights.get("0-4") == [(1, 2, 3), (1, 2, 3), (0, 128, 128), (1, 2, 3), (128, 128, 128)]
    assert lights.brightness("50%", fade_ms="0.02s") == 50
    assert eventually(lambda: board.pixel(2) == (0, 64, 64))


MACHINE = """
mcu = "rp2040"
lv5239 = [{sclk = 2, sdata = 3, addresses = "0-7", order = "GRB"}]
lamps = {spin = 0, buttons = "2-1", rest = "191-24"}
inputs.door.pin = 6
inputs.key = {pin = 7, invert = true}
"""


@pytest.fixture
def machine():
    with (
        serve(boardfile.parse(MACHINE)) as (board, port),
        Lumabus(port, timeout=PATIENCE) as lights,
    ):
        yield board, lights


def test_lamps_and_inputs(machine):
    board, lights = machine
    assert lights.lamps() == {"spin": "0", "buttons": "2-1", "rest": "191-24"}
    board.switch("key", True)
    assert eventually(lambda: lights.inputs() == {"door": False, "key": True})
    lights.set("spin", True)
    lights.set("buttons", 100)
    lights.set(["ch2", "ch191"], "20%")
    assert board.duties()[:3] == bytes([255, 100, 51])
    assert lights.get(["spin", "buttons", 1]) == [255, 51, 100, (0, 0, 0)]
    assert lights.shown("rest") == list(board.duties()[:23:-1]) == [51] + [0] * 167


def test_layers_and_balance(machine):
    board, lights = machine
    lights.fill("white")
    lights.balance(5, (100, 50, 0))
    lights.set([4, 6], "blue", layer=2)
    assert (lights.get(4), lights.get(4, layer=2)) == ((255, 255, 255), (0, 0, 255))
    assert board.pixel(4) == lights.shown(4) == (0, 0, 255)
    assert board.pixel(5) == pytest.approx((128, 255, 0), abs=1)
    lights.clear(2, 4)
    assert (board.pixel(4), board.pixel(6)) == ((255, 255, 255), (0, 0, 255))
    lights.clear(2, fade_ms=20)
    assert eventually(lambda: board.pixel(6) == (255, 255, 255))


def test_cues(machine, tmp_path):
    board, lights = machine
    (tmp_path / "Win.txt").write_text("fill blue\nwait 20")
    assert lights.put(tmp_path / "Win.txt") == "win"
    assert lights.files()["win"]["kind"] == "cue" and lights.room() > 0
    lights.play("win", layer=3, loop=True)
    assert lights.playing() == {3: "win"}
    assert eventually(lambda: board.pixel(0) == (0, 0, 255))
    lights.off()
    lights.play("win", loop=2)
    assert eventually(lambda: "done win" in lights.events(wait=1))
    lights.remove("win")
    assert lights.playing() == lights.files() == {}


def test_a_pyserial_url(served):
    board, port = served

    def bridge():
        with server.accept()[0] as client, open(port, "r+b", buffering=0) as device:
            while ready := select.select([client, device], [], [], PATIENCE)[0]:
                if device in ready:
                    client.sendall(device.read(4096))
                elif not device.write(client.recv(4096)):
                    return

    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as pool:
        server.settimeout(PATIENCE)
        pool.submit(bridge)
        with Lumabus(f"socket://127.0.0.1:{server.getsockname()[1]}", timeout=PATIENCE) as lights:
            lights.fill("blue")
    assert board.pixel(0) == (0, 0, 255)


def test_the_example(served, monkeypatch, capsys):
    board, port = served
    monkeypatch.setattr(sys, "argv", [str(EXAMPLE), port])
    monkeypatch.setattr("lumabus.Lumabus", functools.partial(Lumabus, timeout=PATIENCE))
    runpy.run_path(str(EXAMPLE))
    assert "refused: pixel 256" in capsys.readouterr().out
    assert eventually(lambda: board.duties() == b"\0\0\xff" * 256)


def test_importing_the_client_loads_no_library_but_pyserial():
    heavy = "{'click', 'rich', 'prompt_toolkit', 'zstandard', 'PIL', 'mpremote'}"
    code = f"import sys, lumabus; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_the_package_says_that_it_is_typed():
    assert (Path(frames.__file__).parent / "py.typed").is_file()
