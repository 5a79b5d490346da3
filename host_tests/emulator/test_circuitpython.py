"""The whole firmware on the official CircuitPython image.

The board compiles the source at each boot, which takes half a minute here, so the tests share
boards. The models raise on any timing violation while they run.
"""

import random
import struct

import pytest

from lumabus import boardfile, image
from lumabus.emulator import Pico, attach_board
from lumabus.emulator.usb_device import IN, Handshake
from lumabus.frames import PROTOCOLS

pytestmark = pytest.mark.circuitpython

BOOT_MS = 10_000
OTHER_WIRING = """
mcu = "rp2040"
runtime = "circuitpython"
links.uart = { id = 0, tx = 0, rx = 1, de = 22, baudrate = 460800 }
lv5239 = [
    { framer = "pio", sclk = 2, sdata = 3, bit_rate = 1_000_000, addresses = [0] },
    { framer = "pins", sclk = 6, sdata = 7, sden = 4, addresses = [1] },
    { framer = "spi", spi = 1, sclk = 14, sdata = 15, addresses = [2] },
]
lp8545 = { i2c = 0, sda = 8, sclk = 9, en = 10, fault = 11 }
"""


class Rig:
    def __init__(self, config, uf2, pull_ups=True):
        self.pico = Pico(image.files(config), uf2, timing="quick")
        self.chips = attach_board(self.pico, config)
        self.pull_i2c_up(pull_ups)
        self.port = self.pico.ports[1]
        self.info = self.port.command("info", BOOT_MS)

    def pull_i2c_up(self, level):
        for pin in (8, 9):
            self.pico.drive(pin, level)

    def ok(self, *lines):
        for line in lines:
            assert self.port.command(line) == "ok"

    def duties(self):
        return b"".join(bus.duties() for bus in self.chips.buses)

    def wait_for(self, duties, timeout_ms=1000):
        self.pico.run_until(lambda: self.duties() == duties, timeout_ms)


class Eject:
    """A USB pipe that sends the SCSI command to eject the drive, and takes its status."""

    def __init__(self, pico):
        descriptor = pico.usb.configuration_descriptor
        endpoints = descriptor.index(b"\x02\x08\x06\x50") + 5  # after the mass-storage interface
        self.endpoints = sorted(descriptor[endpoints + at] for at in (2, 9))
        self.device = pico.chip.usb
        self.status = None

    def next_packet(self):
        if self.endpoints and self.device.handshake(self.endpoints[0]) is Handshake.ACK:
            return 31
        return None

    def move_packet(self):
        endpoint = self.endpoints.pop(0)
        if endpoint & IN:
            self.status = self.device.transact(endpoint)[12]
        else:
            command = struct.pack("<4sIIBBB16s", b"USBC", 1, 0, 0, 0, 6, b"\x1b\0\0\0\x02")
            self.device.transact(endpoint, command)


@pytest.fixture(scope="module")
def rig(circuitpython_uf2):
    return Rig(boardfile.load("pico_circuitpython"), circuitpython_uf2)


@pytest.fixture(scope="module")
def other(circuitpython_uf2):
    return Rig(boardfile.parse(OTHER_WIRING), circuitpython_uf2, pull_ups=False)


def test_it_boots_with_every_chip(rig):
    expected = "runtime=circuitpython pixels=256 reset=power config=ok lp3933=ok lp8545=ok"
    assert set(expected.split()) <= set(rig.info.split())


def test_commands_reach_the_duty_registers(rig):
    rig.ok("fill #123456", "set 255 red")
    assert rig.duties() == b"\x12\x34\x56" * 255 + b"\xff\0\0"
    assert rig.port.command("set 300 red") == "err range pixel 300 is outside 0-255"


def test_a_fade_passes_through_the_middle_and_ends_on_its_target(rig):
    rig.ok("off", "set 0-7 200,0,0 fade=400")
    rig.pico.run_until(lambda: 40 < rig.duties()[0] < 160)
    rig.wait_for(b"\xc8\0\0" * 8 + bytes(744))


def test_an_effect_ends_and_gives_back_what_was_there(rig):
    rig.ok("fill 1,2,3", "effect blink 0-7 color=red period=600 duration=900")
    rest = b"\1\2\3" * 248
    for first_chip in (b"\xff\0\0" * 8, bytes(24), b"\1\2\3" * 8):
        rig.wait_for(first_chip + rest)


# After the fades and effects, because a stream holds them off for some seconds.
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_frame_with_every_byte_value(rig, protocol):
    payload = bytes(random.Random(protocol).sample(list(range(256)) * 3, 768))
    rig.port.write(PROTOCOLS[protocol](payload))
    rig.wait_for(payload)


def test_lp3933_and_lp8545_through_busio(rig):
    rig.ok("lp3933 boost_v 4.55", "lp3933 wled_ma 12.5", "lp8545 brightness 100")
    lp3933, lp8545 = rig.chips.lp3933, rig.chips.lp8545
    assert (lp3933.registers[0x0D], lp3933.registers[0x09], lp3933.awake) == (7, 125, True)
    assert (lp8545.registers[0], lp8545.registers[1]) == (0xFF, 5)


def test_a_host_that_does_not_read_does_not_stop_the_lights(rig):
    rig.port.reading = False
    rig.port.write(b"info\n" * 30 + b"fill 9,9,9\n")
    rig.wait_for(b"\x09" * 768)
    rig.port.reading = True
    rig.pico.run(100)
    assert b"! dropped" in rig.port.read()


def test_scenes_then_ctrl_c_then_the_watchdog(rig):
    """One story, because it leaves the board changed and a boot is dear."""
    pico = rig.pico
    rig.ok("fill 10,20,30")
    assert "read-only; eject CIRCUITPY" in rig.port.command("scene save glow")
    pico.usb.add(eject := Eject(pico))
    pico.run_until(lambda: eject.status == 0)
    rig.ok("scene save glow", "scene boot glow", "off", "scene load glow")
    assert rig.duties() == bytes((10, 20, 30)) * 256
    rig.ok("off")

    pico.console.write(b"\x03")
    pico.run_until(lambda: pico.resets == 1)  # version 8 can stop its watchdog in no other way
    pico.exec("import time; time.sleep(9)", 20_000)
    assert pico.resets == 1

    pico.start("""
        import time
        from controller.platform.circuitpython import CircuitPython
        CircuitPython().start_watchdog(1000)
        time.sleep(5)
    """)
    pico.run_until(lambda: pico.resets == 2, 4800)
    assert "reset=watchdog" in pico.ports[1].command("info", BOOT_MS)
    rig.wait_for(bytes((10, 20, 30)) * 256)


def test_a_uart_feeds_a_slowed_pio_bus_plain_pins_and_spi(other):
    payload = bytes(range(100, 172))
    other.chips.uart.write(PROTOCOLS["TPM2"](payload))
    other.wait_for(payload)
    assert other.chips.buses[0].shortest["tcy1"] >= 1000
    assert other.chips.uart.command("get 0") == "ok #646566"


def test_an_i2c_bus_with_no_pull_ups_is_taken_up_when_they_appear(other):
    assert {"config=ok", "lp8545=absent"} <= set(other.info.split())
    assert other.port.command("lp8545 brightness 100").startswith("err chip")
    other.pull_i2c_up(True)
    other.port.read_until(b"! lp8545 is back\r\n")
    other.ok("lp8545 brightness 100")
    assert other.chips.lp8545.registers[0] == 0xFF
