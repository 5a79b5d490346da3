"""The host's end of a serial line to the board: any line, a UART's, and the USB kind (CDC-ACM)."""

import struct
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from lumabus.emulator.chip import Chip
from lumabus.emulator.timeline import EmulatorTimeoutError, Timeline
from lumabus.emulator.usb_device import IN, Handshake
from lumabus.emulator.usb_host import PACKET, Request, UsbHost

_INTERFACE, _ENDPOINT, _CLASS_INTERFACE = 4, 5, 0x24  # descriptor types
_ACM, _UNION, _BULK = b"\x02\x02", 6, 2
_TO_INTERFACE, _SET_LINE_CODING, _SET_CONTROL_LINE_STATE = 0x21, 0x20, 0x22
_TO_ENDPOINT, _CLEAR_FEATURE, _SET_FEATURE, _ENDPOINT_HALT = 2, 1, 3, 0
_UART_BITS = 10  # 8N1
_BAUD_TOLERANCE = 0.03  # before the stop bit is missed


class Port(ABC):
    """Writing only queues. Bytes move while the board runs, as it does in any call that waits."""

    def __init__(self, chip: Timeline) -> None:
        self.received = bytearray()  # has arrived, and has not been read
        self.delivered_ns = 0  # when the board took the latest byte
        self.reply_ns = 0  # when the last byte that was read had arrived
        self.notes: list[str] = []  # the lines that command() passed over
        self._chip = chip
        self._arrivals: deque[tuple[int, int]] = deque()  # (bytes so far, ns)
        self._bytes_read = 0

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @property
    @abstractmethod
    def pending(self) -> int:
        """Bytes written that the board has not yet taken."""

    def flush(self, timeout_ms: float = 2000) -> int:
        """Run until the board has taken everything. Returns the time of the last byte."""
        self._chip.run_until(lambda: not self.pending, timeout_ms, "the board to take its input")
        return self.delivered_ns

    def read(self, count: int | None = None) -> bytes:
        """Take what has arrived, without running the board."""
        data = bytes(self.received[:count])
        if data:
            del self.received[:count]
            self._bytes_read += len(data)
            for _ in range(bisect_left(self._arrivals, (self._bytes_read, 0))):
                self._arrivals.popleft()
            self.reply_ns = self._arrivals[0][1]
        return data

    def read_until(self, end: bytes, timeout_ms: float = 2000) -> bytes:
        try:
            self._chip.run_until(lambda: end in self.received, timeout_ms, repr(end))
        except EmulatorTimeoutError as error:
            raise EmulatorTimeoutError(f"{error}; got {bytes(self.received[-500:])!r}") from None
        return self.read(self.received.index(end) + len(end))

    def reply(self, timeout_ms: float = 2000) -> str:
        """The next `ok` or `err` line. Any other lines before it are added to `notes`."""
        end = self._chip.ns / 1e6 + timeout_ms
        while True:
            try:
                data = self.read_until(b"\n", end - self._chip.ns / 1e6)
            except EmulatorTimeoutError as error:
                error.add_note("\n".join(["Earlier lines:", *self.notes[-20:]]))
                raise
            line = data.decode(errors="replace").rstrip("\r\n")
            if line.partition(" ")[0] in ("ok", "err"):
                return line
            self.notes.append(line)

    def command(self, line: str, timeout_ms: float = 2000) -> str:
        self.write(line.encode() + b"\n")
        return self.reply(timeout_ms)

    def _arrive(self, data: bytes) -> None:
        self.received += data
        self._arrivals.append((self._bytes_read + len(self.received), self._chip.ns))
        self._chip.pause()


class UartLine(Port):
    """Paced at the baud rate, with no flow control: `lost` counts bytes that were not taken."""

    def __init__(self, chip: Timeline, baudrate: int) -> None:
        Port.__init__(self, chip)
        self.baudrate = baudrate
        self.lost = 0
        self._wire: deque[int] = deque()
        self._wire_alarm = chip.clock.create_alarm(self._byte_in)

    def write(self, data: bytes) -> None:
        if data and not self._wire:
            self._wire_alarm.schedule(self._byte_ns)
        self._wire.extend(data)

    @property
    def pending(self) -> int:
        return len(self._wire)

    @property
    def _byte_ns(self) -> float:
        return _UART_BITS * 1e9 / self.baudrate

    def _agrees_with(self, baudrate: float) -> bool:
        return abs(baudrate / self.baudrate - 1) <= _BAUD_TOLERANCE

    @abstractmethod
    def _receive(self, byte: int) -> None:
        """A byte has reached the board's pin."""

    def _byte_in(self) -> None:
        byte = self._wire.popleft()
        self.delivered_ns = self._chip.ns
        if self._wire:
            self._wire_alarm.schedule(self._byte_ns)
        self._receive(byte)


class UsbLine(Port):
    """Packets that wait until the board takes them."""

    def __init__(self, chip: Timeline) -> None:
        Port.__init__(self, chip)
        self._reading = True
        self._packets: deque[bytes] = deque()

    def write(self, data: bytes) -> None:
        """As on Linux, no empty packet follows a multiple of 64 bytes."""
        self._packets.extend(bytes(data[at : at + PACKET]) for at in range(0, len(data), PACKET))
        self._wake()

    @property
    def pending(self) -> int:
        return sum(map(len, self._packets))

    @property
    def reading(self) -> bool:
        """Set it to False for a host that leaves the IN endpoint alone."""
        return self._reading

    @reading.setter
    def reading(self, reading: bool) -> None:
        self._reading = reading
        self._wake()

    @abstractmethod
    def _wake(self) -> None:
        """There may be a packet to move."""


@dataclass(frozen=True)
class Function:
    """Where a CDC-ACM port is on the device."""

    interface: int
    endpoint_out: int
    endpoint_in: int


def functions(configuration: bytes) -> Iterator[Function]:
    """The ports in a configuration descriptor. As in Linux, the union descriptor pairs them up."""
    unions: dict[int, int] = {}
    bulk: dict[tuple[int, int], int] = {}
    interface, is_acm = 0, False
    while configuration and configuration[0]:
        entry, configuration = configuration[: configuration[0]], configuration[configuration[0] :]
        if entry[1] == _INTERFACE:
            interface, is_acm = entry[2], entry[5:7] == _ACM
        elif entry[1] == _CLASS_INTERFACE and is_acm and entry[2] == _UNION:
            unions[entry[3]] = entry[4]
        elif entry[1] == _ENDPOINT and entry[3] & 3 == _BULK:
            bulk[interface, entry[2] & IN] = entry[2]
    for control, data in unions.items():
        yield Function(control, bulk[data, 0], bulk[data, IN])


class UsbPort(UsbLine):
    """Opens itself after each enumeration. Losing the device drops what was not yet sent."""

    _chip: Chip

    def __init__(self, chip: Chip, host: UsbHost, dtr: bool) -> None:
        super().__init__(chip)
        self.function: Function | None = None
        self._host = host
        self._dtr = dtr
        self._toggles: dict[int, bool] = {}  # whether each endpoint's next packet is DATA1

    def set_dtr(self, level: bool) -> None:
        """Set DTR and RTS, now and after each enumeration."""
        self._dtr = level
        if self.function:
            interface = self.function.interface
            self._host.control(_TO_INTERFACE, _SET_CONTROL_LINE_STATE, 3 * level, interface)

    def halt(self, endpoint: int) -> None:
        self._host.control(_TO_ENDPOINT, _SET_FEATURE, _ENDPOINT_HALT, endpoint)

    def clear_halt(self, endpoint: int) -> None:
        """As a host does, halted or not: the endpoint's next packet must then be DATA0."""
        self._toggles[endpoint] = False
        self._host.control(_TO_ENDPOINT, _CLEAR_FEATURE, _ENDPOINT_HALT, endpoint)

    def open(self, function: Function) -> None:
        def start() -> None:
            self._host.add(_OutPipe(self, function.endpoint_out))
            self._host.add(_InPipe(self, function.endpoint_in))

        self.function = function
        coding = struct.pack("<IBBB", 115200, 0, 0, 8)
        at, lines = function.interface, 3 * self._dtr
        self._host.submit(Request(_TO_INTERFACE, _SET_LINE_CODING, 0, at, coding))
        self._host.submit(Request(_TO_INTERFACE, _SET_CONTROL_LINE_STATE, lines, at, then=start))

    def close(self) -> None:
        self.function = None
        self._packets.clear()

    def _wake(self) -> None:
        self._host.poll()


class _BulkPipe:
    def __init__(self, port: UsbPort, endpoint: int) -> None:
        self._port = port
        self._device = port._chip.usb
        self._endpoint = endpoint
        self._toggles = port._toggles
        self._toggles[endpoint] = False

    def _ready(self) -> bool:
        return self._device.handshake(self._endpoint) is Handshake.ACK

    def _transact(self, data: bytes = b"") -> bytes:
        if self._device.toggle(self._endpoint) != self._toggles[self._endpoint]:
            raise RuntimeError(f"endpoint {self._endpoint:#04x} lost a packet: wrong data toggle")
        self._toggles[self._endpoint] ^= True
        return self._device.transact(self._endpoint, data)


class _OutPipe(_BulkPipe):
    def next_packet(self) -> int | None:
        packets = self._port._packets
        return len(packets[0]) if packets and self._ready() else None

    def move_packet(self) -> None:
        port = self._port
        self._transact(port._packets.popleft())
        port.delivered_ns = port._chip.ns
        if not port._packets:
            port._chip.pause()


class _InPipe(_BulkPipe):
    def next_packet(self) -> int | None:
        return self._device.length(self._endpoint) if self._port.reading and self._ready() else None

    def move_packet(self) -> None:
        if data := self._transact():
            self._port._arrive(data)
