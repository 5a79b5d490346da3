"""The built `pico_fast` image: the second USB port, PIO, a UART, and the assembly loops."""

import random

import pytest

from lumabus import boardfile, image
from lumabus.emulator import Pico, StallError, attach_board
from lumabus.emulator.ports import functions
from lumabus.emulator.usb_device import Handshake
from lumabus.frames import PROTOCOLS
from lumabus.sim import SimulatedBoard
from support import untested_release

tpm2 = PROTOCOLS["TPM2"]


def small_board():
    """Three short buses keep the emulation quick, and the later two run hot."""
    config = boardfile.load("pico_fast") | {"lp3933": None, "lp8545": None, "zones": {}}
    config["links"]["uart"] = {"id": 0, "tx": 0, "rx": 1, "de": None}
    config["links"]["uart"] |= {"baudrate": 1_000_000, "rx_buffer": 4096}
    first = config["lv5239"][0] | {"addresses": [0, 1, 2, 31]}
    config["lv5239"] = [
        first,
        first | {"sclk": 6, "sdata": 7, "reset": None, "bit_rate": 1_000_000, "addresses": [7]},
        first | {"sclk": 12, "sdata": 13, "reset": None, "order": "BRG", "outsct": "mid"},
    ]
    config["lv5239"][1] |= {"v_out": 30}
    config["light"]["supply_ma"] = 1150
    config["lv5239"][2] |= {"v_out": 9, "red_percent": 100, "blue_percent": 54}
    return config


@pytest.fixture(scope="module", params=["uf2", "oldest_uf2", "untested"])
def release(request):
    """An untested release has only the documented calls of `USBDevice` made on it."""
    return request.param


@pytest.fixture(scope="module")
def rig(request, release):
    config = small_board()
    files = image.files(config)
    if release == "untested":
        files["main.py"], release = untested_release.MAIN, "uf2"
    pico = Pico(files, request.getfixturevalue(release), dtr=False, timing="quick")
    board = attach_board(pico, config)
    pico.run_until(lambda: board.buses[0].bits, 3000)
    pico.run_until(lambda: len(list(functions(pico.usb.configuration_descriptor))) == 2, 3000)
    assert pico.ports[1].command("info").startswith("ok name=lumabus")
    return pico, board


def show(rig, frame, values):
    pico, board = rig
    pico.ports[1].write(frame)
    pico.run_until(lambda: board.buses[0].duties()[: len(values)] == values[:96], 50)


def test_the_function_is_described_like_the_built_in_one(rig):
    """MicroPython's own port comes from TinyUSB's template, so only the numbers may differ."""
    whole = rig[0].usb.configuration_descriptor
    assert int.from_bytes(whole[2:4], "little") == len(whole) == 9 + 2 * 66 and whole[4] == 4
    theirs, ours = whole[9:75], whole[75:]
    interfaces, endpoints, name = (2, 10, 26, 34, 35, 45), (38, 54, 61), 16
    free = (30, 42)  # capabilities and the polling interval, which vary with TinyUSB's version
    differing = {at for at in range(66) if theirs[at] != ours[at] and at not in free}
    assert differing == {*interfaces, *endpoints, name}
    assert all(ours[at] == theirs[at] + 2 for at in (*interfaces, *endpoints))


def test_class_requests(rig):
    usb, interface = rig[0].usb, rig[0].ports[1].function.interface
    coding = (250_000).to_bytes(4, "little") + b"\x02\x00\x08"
    usb.control(0x21, 0x20, 0, interface, coding)
    assert usb.control(0xA1, 0x21, 0, interface, length=7) == coding
    usb.control(0x21, 0x22, 0, interface)
    usb.control(0x21, 0x23, 100, interface)
    with pytest.raises(StallError):
        usb.control(0xA1, 0x01, 0, interface, length=8)


@pytest.mark.parametrize("size", [8, 61, 62, 63, 64, 65, 127, 128, 320, 640, 4805])
def test_frames_of_any_length_are_shown_with_nothing_after_them(rig, size):
    values = random.Random(size).randbytes(size - 5)
    show(rig, tpm2(values), values)


def test_payload_that_looks_like_an_untouched_buffer(rig):
    mark = (0x2B9D5A17).to_bytes(4, "little")
    show(rig, tpm2(mark * 46 + b"abc"), mark * 46)
    values = b"\x2b" * 186
    show(rig, PROTOCOLS["Adalight"](values), values)


def test_a_flood_is_held_back_and_frames_never_mix(rig):
    pico, board = rig
    bus, seen = board.buses[0], []
    bus.on_write = lambda *at: at[:2] == (31, 29) and seen.append(set(bus.duties()))
    pico.ports[1].write(b"".join(tpm2(bytes([n]) * 216) for n in range(1, 21)))
    pico.ports[1].flush()
    assert len(seen) >= 12  # so only a few frames wait inside the board
    pico.run_until(lambda: {20} in seen, 100)
    bus.on_write = None
    assert seen == sorted(seen, key=min) and {len(values) for values in seen} == {1}
    assert set().union(*seen) == set(range(1, 21))


def test_the_assembly_loops_agree_with_the_portable_ones(rig):
    pico, board = rig
    frame = PROTOCOLS["AWA"](
        bytes(random.Random(1).choices(range(200, 256), k=216)) + b"\xfe" * 4584
    )
    with SimulatedBoard(small_board()) as simulated:
        simulated.send(frame)
        simulated.settle()
        assert max(simulated.buses[0].duties()) < 250  # so the supply is short too
        pico.ports[1].write(frame)
        assert pico.ports[1].command("brightness") == "ok 100"
        pico.run(10)
        assert [bus.duties() for bus in board.buses] == [bus.duties() for bus in simulated.buses]
    assert board.buses[1].shortest["tcy1"] >= 1000


def test_the_uart_takes_frames_and_commands(rig):
    _, board = rig
    board.uart.write(tpm2(b"uart" * 300))
    assert board.uart.command("get 0") == "ok #756172" and not board.uart.lost
    assert board.buses[0].duties() == b"uart" * 24


def test_the_cable_can_be_pulled_in_mid_frame(rig):
    pico, _ = rig
    pico.ports[1].write(tpm2(bytes(216))[:128])
    pico.run(2)
    pico.usb.unplug()
    pico.run(110)
    pico.usb.plug()
    show(rig, tpm2(b"back"), b"back")
    assert pico.ports[1].command("get 0") == "ok #626163"


def recover_from_halt(pico, endpoint, halted):
    """Clear a halt. Return whether the board then left the bus and came back."""
    port, enumerations = pico.ports[1], pico.usb.enumerations
    if halted:
        port.halt(endpoint)
    port.clear_halt(endpoint)
    pico.run(20)
    pico.usb.wait()
    port.reading = True
    port.read()
    return pico.usb.enumerations > enumerations


def test_the_port_takes_input_again_after_a_halt(rig):
    pico, _ = rig
    assert recover_from_halt(pico, pico.ports[1].function.endpoint_out, True)
    show(rig, tpm2(b"out"), b"out")


@pytest.mark.parametrize("halted", [False, True])
def test_a_halt_with_no_reply_under_way_needs_no_new_connection(rig, halted):
    pico, _ = rig
    assert not recover_from_halt(pico, pico.ports[1].function.endpoint_in, halted)
    assert pico.ports[1].command("brightness") == "ok 100"


def test_the_port_answers_again_after_a_halt_that_drops_a_reply(rig):
    pico, _ = rig
    port = pico.ports[1]
    port.reading = False
    port.write(b"brightness\n")
    pico.run_until(lambda: pico.chip.usb.handshake(port.function.endpoint_in) is Handshake.ACK)
    assert recover_from_halt(pico, port.function.endpoint_in, True)
    assert port.command("brightness") == "ok 100"


def test_a_clear_with_no_halt_is_trusted_only_on_a_tested_release(rig, release):
    """The TinyUSB of MicroPython 1.29 drops the transfer that waits for input."""
    pico, _ = rig
    pico.usb.unplug()  # so that the packet which is awaited is DATA0
    pico.usb.plug()
    pico.usb.wait()
    pico.run(5)
    reconnected = recover_from_halt(pico, pico.ports[1].function.endpoint_out, False)
    assert reconnected == (release == "untested")
    show(rig, tpm2(b"clear"), b"clear")
    pico.usb.unplug()  # TinyUSB has lost count of the toggle, which the emulated host would refuse
    pico.usb.plug()
    pico.usb.wait()


def test_mpremotes_soft_reset_keeps_the_port_and_frees_pio_and_dma(rig, release):
    pico, _ = rig
    pico.console.set_dtr(True)
    pico.run(110)
    enumerations = pico.usb.enumerations
    pico.console.write(b"\r\x03\r\x01")
    pico.console.read_until(b"raw REPL; CTRL-B to exit\r\n>", 400)
    pico.console.write(b"\x04")
    pico.run(300)
    if release == "untested":  # the board leaves the bus once, as MicroPython documents
        enumerations += 1
    else:
        pico.console.read_until(b"soft reboot\r\nraw REPL; CTRL-B to exit\r\n>")
    assert pico.usb.enumerations == enumerations
    source = (
        "import rp2; print(rp2.DMA().channel, [rp2.StateMachine(n).active() for n in range(3)])"
    )
    assert pico.exec(source) == "0 [False, False, False]\n"
    pico.soft_reset()
    pico.run_until(lambda: pico.usb.enumerations > enumerations, 3000)
    assert pico.ports[1].command("get 0") == "ok #000000"


def test_the_largest_board_has_room_for_its_largest_scene(uf2):
    """Its pins are left unwatched, which is what makes this quick enough."""
    config = boardfile.load("pico_fast")
    first = config["lv5239"][0] | {"reset": None}
    config["lv5239"] += [first | {"sclk": pin, "sdata": pin + 1} for pin in (6, 12, 14)]
    pico = Pico(image.files(config), uf2, timing="quick")
    pico.run_until(lambda: len(list(functions(pico.usb.configuration_descriptor))) == 2, 3000)
    lines = [f"effect blink {64 * n}-{64 * n + 63} period=600000" for n in range(16)]
    lines += ["lv5239 all full_on 0xffffff", "scene save a", "scene save b", "scene load a"]
    lines += ["scene save a", "scene load b"] * 3
    assert {pico.ports[1].command(line) for line in lines} == {"ok"}
    assert pico.ports[1].command("scene list") == "ok a b"
