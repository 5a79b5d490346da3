"""The Open Lighting Architecture finds two simulated boards, and drives them as two universes.

The daemon runs unprivileged, listens on loopback only, and sees no device but ours.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from lumabus.sim import serve
from support.show_files import random_frames
from support.waiting import PATIENCE, eventually

RPC_PORT = 9010  # OLA's tools cannot be given another
NOBODY = 65534
# All of OLA 0.10's plug-ins but usbserial. One with no file of its own would be on.
OTHER_PLUGINS = (
    "artnet dmx4linux dummy e131 espnet ftdidmx gpio karate kinet milinst opendmx "
    "openpixelcontrol osc pathport renard sandnet shownet spi stageprofi uartdmx usbdmx"
)


def tool(name, *arguments):
    # With no daemon to talk to, a tool starts one with default settings, if PATH lets it.
    command = [shutil.which(name), *map(str, arguments)]
    return subprocess.check_output(command, env={"PATH": os.devnull}, text=True, timeout=PATIENCE)


def skip_unless_safe_to_start():
    if not shutil.which("olad"):
        pytest.skip("OLA is not installed")
    if " 0.10." not in subprocess.run(["olad", "--version"], capture_output=True, text=True).stdout:
        pytest.skip("this version of OLA may have plug-ins that the test does not turn off")
    try:
        socket.create_server(("127.0.0.1", RPC_PORT)).close()
    except OSError:
        pytest.skip("an olad is running already, and may be driving real lights")


def configure(folder, ports):
    for plugin in OTHER_PLUGINS.split():
        (folder / f"ola-{plugin}.conf").write_text("enabled = false\n")
    (folder / "ola-usbserial.conf").write_text(
        f"enabled = true\ndevice_dir = {folder}\ndevice_prefix = ttyACM\n"
    )
    for number, port in enumerate(ports):
        # OLA names a lock file in /var/lock after each device, so these must be like no real one.
        (folder / f"ttyACM-{folder.name}-{number}").symlink_to(port)
    if os.geteuid():
        return {}
    for path in (folder, *folder.iterdir()):
        os.chown(path, NOBODY, NOBODY)  # through each link, its pseudo-terminal
    return {"user": NOBODY, "group": NOBODY, "extra_groups": []}


@pytest.fixture
def installation():
    skip_unless_safe_to_start()
    with ExitStack() as stack:
        boards, ports = zip(*(stack.enter_context(serve("pico")) for _ in range(2)), strict=True)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        identity = configure(folder, ports)
        log = folder / "log"
        options = ["--no-http", "--no-register-with-dns-sd", "--log-level", "3"]
        daemon = subprocess.Popen(
            ["olad", "--config-dir", folder, *options],
            stderr=stack.enter_context(log.open("w")),
            **identity,
        )
        stack.callback(daemon.wait, PATIENCE)
        stack.callback(daemon.terminate)
        assert eventually(lambda: "Started " in log.read_text()), log.read_text()
        tool("ola_dev_info")  # answered only once every plug-in has had its turn
        assert re.findall(r"Trying to start (.*)", log.read_text()) == ["Serial USB"]
        yield boards, daemon


def devices():
    """OLA's number for each board, by serial number."""
    found = re.findall(r"Device (\d+): .*Lumabus.*Serial #: (\w+)", tool("ola_dev_info"))
    return {serial: number for number, serial in found}


def test_two_boards_are_two_universes(installation):
    boards, daemon = installation
    # OLA allows 200 ms for each answer, which a busy machine can miss. SIGHUP makes it ask again.
    for _ in range(20):
        if eventually(lambda: len(devices()) == 2, seconds=3):
            break
        daemon.send_signal(signal.SIGHUP)
    assert len(devices()) == 2
    levels = random_frames(2, 512)
    for universe, device in enumerate(devices().values(), 1):
        tool("ola_patch", "--device", device, "--port", 0, "--universe", universe)

    def both_lit():
        for universe, frame in enumerate(levels, 1):
            tool("ola_streaming_client", "--universe", universe, "--dmx", ",".join(map(str, frame)))
        return {board.duties() for board in boards} == {frame + bytes(256) for frame in levels}

    assert eventually(both_lit)
