"""The client's conversation, on links and boards that misbehave."""

import errno
import math
import os
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import serial

from lumabus import (
    BoardTimeoutError,
    ChipError,
    CommandError,
    InputError,
    Lumabus,
    PortError,
    ProtocolError,
    ports,
)
from support.scripted_port import ScriptedPort

BRIEF = 0.25


@pytest.fixture
def port(monkeypatch):
    return ScriptedPort(monkeypatch, gamma=b"ok 2.2\r\n", brightness=b"ok 50\r\n", slow=b"")


def test_boot_text_and_stale_replies_are_passed_over(port):
    port.incoming += (
        b"ets Jul 29 2019\r\n\xff\x00rst:0x1\r\nok 7\r\nerr range old\r\n! boot\r\n\xfe"
    )
    with Lumabus("port") as lights:
        assert lights.brightness() == 50
        assert lights.events() == ["boot"]


def test_a_board_that_is_still_booting_is_asked_again(port):
    port.deaf_for = 1
    assert Lumabus("port", timeout=30).gamma() == 2.2


def test_a_second_answer_to_the_marker_is_not_taken_for_a_reply(port):
    lights = Lumabus("port")
    port.replies["gamma"] = port.answer(port.written[0].decode().strip()) + b"ok 2.2\r\n"
    assert lights.gamma() == 2.2


def test_a_late_reply_is_not_taken_for_the_next(port):
    lights = Lumabus("port", timeout=BRIEF)
    with pytest.raises(BoardTimeoutError, match="`slow`"):
        lights.command("slow")
    late, answer = [b"# late\r\nok 99\r\n"], port.answer
    port.answer = lambda line: (late.pop() if late else b"") + answer(line)
    assert lights.command("brightness") == ("50", ())


def test_a_complaint_about_line_noise_does_not_put_replies_out_of_step(port):
    lights = Lumabus("port")
    port.replies["off"] = b"err syntax binary data that is no frame\r\n"
    with pytest.raises(CommandError):
        lights.off()
    late, answer = [b"ok\r\n"], port.answer
    port.answer = lambda line: (late.pop() if late else b"") + answer(line)
    assert lights.brightness() == 50


def test_notes_events_and_echo_are_told_apart(port):
    port.replies["info"] = b"info\r\n# one\r\n! fault ocp\r\n# two\r\nok a=1 b=x=y\r\n! after\r\n"
    lights = Lumabus("port")
    reply = lights.command("INFO")
    assert (reply.notes, reply.fields) == (("one", "two"), {"a": "1", "b": "x=y"})
    assert lights.events() == ["fault ocp", "after"]
    assert lights.events() == []


@pytest.mark.parametrize(("code", "kind"), [("chip", ChipError), ("novel", CommandError)])
def test_a_refusal_is_typed_by_its_code(port, code, kind):
    port.replies["off"] = f"err {code} it went wrong\r\n".encode()
    with pytest.raises(kind) as caught:
        Lumabus("port").off()
    assert (caught.value.code, caught.value.message) == (code, "it went wrong")


def test_a_reply_that_makes_no_sense_is_a_protocol_error(port):
    port.replies["get 0"] = b"ok purple\r\n"
    with pytest.raises(ProtocolError, match="purple"):
        Lumabus("port").get(0)


@pytest.mark.parametrize(
    ("answer", "kind", "words"),
    [
        (b"", BoardTimeoutError, "no answer"),
        (b"SyntaxError: invalid syntax\r\n>>> ", ProtocolError, "Python prompt"),
        (b"ok\r\n", ProtocolError, "baud rate"),
    ],
)
def test_another_device_is_explained_and_let_go(port, answer, kind, words):
    port.answer = lambda _: answer
    with pytest.raises(kind, match=words):
        Lumabus("port", timeout=BRIEF)
    assert not port.is_open


@pytest.mark.parametrize("chatter", [b"x" * 4096, b"! again\r\n" * 400])
def test_a_device_that_never_stops_talking_still_times_out(port, chatter):
    port.read = lambda _: chatter
    with pytest.raises(ProtocolError):
        Lumabus("port", timeout=BRIEF)


def test_a_stalled_write_times_out_and_is_not_delivered_later(port):
    lights = Lumabus("port", timeout=7)
    port.fault = serial.SerialTimeoutException()
    with pytest.raises(BoardTimeoutError, match="took no data for 7 s"):
        lights.off()
    assert port.controls[-1] == "discard output"


def test_a_pulled_cable_and_a_closed_port_are_port_errors(port):
    with Lumabus("port") as lights:
        port.fault = serial.SerialException("write failed")
        with pytest.raises(PortError, match="cable"):
            lights.off()
    with pytest.raises(PortError, match="closed"):
        lights.off()


BUSY = [
    serial.SerialException(errno.EAGAIN, "Could not exclusively lock port"),
    serial.SerialException(errno.EBUSY, "Resource busy"),
    serial.SerialException("could not open port 'COM3': PermissionError(13, 'Zugriff', None, 5)"),
]


@pytest.mark.parametrize("busy", BUSY, ids=["linux", "macos", "windows"])
def test_a_busy_port_is_waited_for_up_to_the_timeout(port, busy):
    faults, really_open = [busy] * 3, port.open

    def open_when_free():
        if faults:
            raise faults.pop()
        really_open()

    port.open = open_when_free
    assert Lumabus("port", timeout=30).gamma() == 2.2
    faults += [busy] * 1000
    with pytest.raises(PortError, match=r"another program is using it; waited 0\.25 s"):
        Lumabus("port", timeout=BRIEF)


def test_a_missing_port_on_windows_is_explained_at_once(port):
    port.open = Mock(
        side_effect=serial.SerialException("'COM9': FileNotFoundError(2, 'Die Datei')")
    )
    with pytest.raises(PortError, match="no such port"):
        Lumabus("COM9")
    assert port.open.call_count == 1


@pytest.mark.parametrize(
    ("platform", "name"), [("linux", "com3"), ("win32", "com3"), ("win32", r"\\.\COM3")]
)
def test_rts_is_never_asserted_without_dtr(port, monkeypatch, platform, name):
    """That state holds an ESP32 in reset."""
    bridge = SimpleNamespace(device="COM3", vid=0x10C4)
    monkeypatch.setattr(ports, "attached", lambda: [bridge])
    monkeypatch.setattr(sys, "platform", platform)
    Lumabus(name).close()
    both = [("dtr", True), ("rts", True)]
    neither = [("dtr", False), ("rts", False)]
    opening = [*neither, "open", *both] if platform == "win32" else [*both, "open"]
    assert port.controls == [*opening, ("rts", False), ("dtr", False), "close"]


@pytest.mark.parametrize(
    "options",
    [{"timeout": value} for value in (0, -1, math.nan, math.inf, True, None, "3")]
    + [{"baudrate": value} for value in (0, 1200, 10**30)],
)
def test_bad_link_settings_are_refused_before_opening(port, options):
    with pytest.raises(InputError, match="must be a number from"):
        Lumabus("port", **options)
    assert port.controls == []


@pytest.mark.parametrize("name", ["missing", "folder", "file", "nonsense://x", "", "a\0b"])
def test_a_bad_port_is_a_port_error(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    os.mkdir("folder")
    (tmp_path / "file").write_text("kept")
    with pytest.raises(PortError, match="cannot open"):
        Lumabus(name)
    assert (tmp_path / "file").read_text() == "kept"
