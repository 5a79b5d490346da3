from types import SimpleNamespace

import pytest

from lumabus import PortError, ports


def usb(device, location=None, serial_number="E661", vid=0x2E8A, pid=0x0005):
    return SimpleNamespace(
        device=device, location=location, serial_number=serial_number, vid=vid, pid=pid
    )


def attach(monkeypatch, *attached):
    others = [usb("/dev/ttyS0", vid=None, pid=None), usb("probe", pid=0x000C), usb("modem", vid=1)]
    monkeypatch.setattr(ports, "attached", lambda: [*attached, *others])


@pytest.mark.parametrize(
    ("repl", "fast"),
    [
        (usb("/dev/ttyACM3", "1-2:1.0"), usb("/dev/ttyACM0", "1-2:1.2")),
        (usb("COM9", "1-4:x.0"), usb("COM10", "1-4:x.2")),
        (usb("COM10"), usb("COM9", "1-4:x.2")),  # Windows may locate only one of the two
        (usb("COM10", "1-4:x.0"), usb("COM9")),
        (usb("/dev/cu.usbmodem1101", "1-1"), usb("/dev/cu.usbmodem1103", "1-1")),
    ],
)
def test_two_ports_of_one_device_are_one_board(monkeypatch, repl, fast):
    attach(monkeypatch, fast, repl)
    assert (ports.find_port(repl=True), ports.find_port()) == (repl.device, fast.device)


def test_a_usb_bridge_counts_as_a_board(monkeypatch):
    attach(monkeypatch, usb("/dev/ttyUSB0", vid=0x10C4, pid=0xEA60))
    assert ports.find_port(repl=True) == ports.find_port() == "/dev/ttyUSB0"


@pytest.mark.parametrize(
    "pair",
    [
        (usb("COM1", "1-1:x.0"), usb("COM2", "1-2:x.0")),
        (usb("COM1", serial_number="A"), usb("COM2", serial_number="B")),
        (usb("COM1", "1-1:x.0", "A"), usb("COM2", None, "B")),
        (usb("COM1", "1-1", "0001", 0x10C4, 0xEA60), usb("COM2", None, "0001", 0x10C4, 0xEA60)),
        (usb("COM1", serial_number=None), usb("COM2", serial_number=None)),
    ],
)
def test_two_boards_are_listed_rather_than_guessed_at(monkeypatch, pair):
    attach(monkeypatch, *pair)
    with pytest.raises(PortError, match="--port: COM1, COM2"):
        ports.find_port()


def test_no_board(monkeypatch):
    attach(monkeypatch)
    with pytest.raises(PortError, match="no board found"):
        ports.find_port()
