"""Finds a board's serial port by its USB ids."""

import re
from typing import TYPE_CHECKING

from lumabus.errors import PortError

if TYPE_CHECKING:
    from serial.tools.list_ports_common import ListPortInfo

SILICON_LABS = 0x10C4

_VENDORS = {0x239A, 0x303A}  # Adafruit (CircuitPython), Espressif
_RASPBERRY_PI = 0x2E8A
_DEBUG_PROBES = {0x0004, 0x000C}
_BRIDGES = {
    (SILICON_LABS, 0xEA60),  # CP210x
    (0x1A86, 0x7523),  # CH340
    (0x1A86, 0x55D3),  # CH343
    (0x1A86, 0x55D4),  # CH9102
    (0x0403, 0x6001),  # FT232R
    (0x0403, 0x6015),  # FT231X
}


def attached() -> "list[ListPortInfo]":
    """Return every serial port that the system knows."""
    from serial.tools.list_ports import comports  # slow to import, and rarely needed

    return list(comports())


def find_port(*, repl: bool = False) -> str:
    """Return the port of the only attached board, without opening any.

    Of a board with two ports, the first has the REPL and the second is the faster.
    """
    boards: dict[object, list[str]] = {}
    candidates = list(filter(could_be_board, attached()))
    located = [(port, port.location or _missing_location(port, candidates)) for port in candidates]
    for port, location in sorted(located, key=lambda pair: _interface_order(*pair)):
        socket = location.partition(":")[0]
        # Cheap bridges have no serial number; with no location either, assume separate boards.
        identity = (socket, port.serial_number) if socket or port.serial_number else port.device
        boards.setdefault((port.vid, port.pid, identity), []).append(port.device)
    choices = [ports[0 if repl else -1] for ports in boards.values()]
    if not choices:
        raise PortError(
            "no board found on USB; plug one in with a data cable, name its port with --port, "
            "or try `lumabus sim`"
        )
    if len(choices) > 1:
        raise PortError(f"more than one board found; choose with --port: {', '.join(choices)}")
    return choices[0]


def could_be_board(port: "ListPortInfo") -> bool:
    if port.vid == _RASPBERRY_PI:
        return port.pid not in _DEBUG_PROBES
    return port.vid in _VENDORS or (port.vid, port.pid) in _BRIDGES


def _missing_location(port: "ListPortInfo", ports: "list[ListPortInfo]") -> str:
    """Windows may locate only one port of a two-port board. Work out the other from that one."""
    device = (port.vid, port.pid, port.serial_number)
    twins = [
        other.location
        for other in ports
        if other.location and (other.vid, other.pid, other.serial_number) == device
    ]
    if len(twins) != 1 or not port.serial_number or (port.vid, port.pid) in _BRIDGES:
        return ""
    socket, _, interface = twins[0].partition(":")
    return f"{socket}:x.{2 if interface.endswith('.0') else 0}"


def _interface_order(port: "ListPortInfo", location: str) -> list[int]:
    # Linux and Windows end the location with the interface number; macOS ends the name with it.
    interface = location.partition(":")[2]
    return [int(digits) for digits in re.findall(r"[0-9]+", f"{interface} {port.device}")]
