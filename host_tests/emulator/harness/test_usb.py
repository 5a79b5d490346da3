"""The emulated USB host, against a second serial port made with machine.USBDevice."""

import pytest

from lumabus.emulator import Pico, StallError

# The built-in port's descriptors again, on other interfaces and endpoints.
SECOND_PORT = """
import machine
usb = machine.USBDevice()
usb.builtin_driver = builtin = usb.BUILTIN_DEFAULT
config = bytearray(builtin.desc_cfg + builtin.desc_cfg[9:])
config[2], config[4] = len(config), 4
at = len(builtin.desc_cfg)
while at < len(config):
    if config[at + 1] in (4, 5, 11):
        config[at + 2] += 2
    elif config[at + 1 : at + 3] == b"\\x24\\x06":
        config[at + 3 : at + 5] = b"\\x02\\x03"
    at += config[at]
done, requests, buffer, coding = [], [], bytearray(1024), bytearray(7)

def control(stage, request):
    if stage == 1:
        requests.append((request[1], request[2]))
        return coding if request[1] in (0x20, 0x21) else request[1] == 0x22
    return True

def transferred(endpoint, result, count):
    done.append(count)

usb.config(builtin.desc_dev, config, {}, control_xfer_cb=control, xfer_cb=transferred)
usb.active(True)
"""


@pytest.fixture
def pico(uf2):
    return Pico({"boot.py": SECOND_PORT.encode()}, uf2)


def test_packets_wait_for_a_buffer_and_only_a_short_one_ends_a_transfer(pico):
    port = pico.ports[1]
    port.write(bytes(640))
    pico.run(5)
    assert port.pending == 640

    pico.start("usb.submit_xfer(4, buffer)")
    pico.run_until(lambda: port.pending < 640)
    first, packets = port.delivered_ns, port.pending // 64
    assert port.flush() - first >= packets * 53_000
    pico.finish()
    assert pico.exec("print(done)") == "[]\n"
    port.write(b"end")
    port.flush()
    assert pico.exec("print(done, buffer[640:643])") == "[643] bytearray(b'end')\n"


def test_a_host_that_stops_reading_holds_the_transfer_back(pico):
    port = pico.ports[1]
    port.reading = False
    pico.exec("usb.submit_xfer(0x84, bytes(range(200)))")
    pico.run(5)
    assert (pico.exec("print(done)"), port.read()) == ("[]\n", b"")
    port.reading = True
    began = pico.ns
    assert port.read_until(b"\xc7") == bytes(range(200))
    assert 3 * 53_000 < port.reply_ns - began < 1_000_000


def test_control_requests_reach_the_device_and_a_stall_is_seen(pico):
    port = pico.ports[1]
    interface = port.function.interface
    with pytest.raises(StallError):
        pico.usb.control(0x21, 0x7F, 0, interface)
    assert pico.usb.control(0xA1, 0x21, 0, interface, length=7)[:4] == (115200).to_bytes(
        4, "little"
    )
    port.set_dtr(False)
    assert pico.exec("print([value for kind, value in requests if kind == 0x22])") == "[3, 0]\n"


def test_the_host_enumerates_again_after_a_replug_or_a_disconnection(pico):
    ports = pico.ports
    pico.usb.unplug()
    pico.run(10)
    assert not pico.usb.configured
    pico.usb.plug()
    assert (pico.ports, pico.usb.enumerations) == (ports, 2)
    pico.soft_reset()
    assert (pico.ports, pico.usb.enumerations) == (ports, 3)
    assert pico.exec("print(1)") == "1\n"
