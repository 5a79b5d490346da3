"""A full-speed USB host: shares the bus between pipes, and enumerates what is plugged in."""

import struct
from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Protocol

from lumabus.emulator.chip import Chip
from lumabus.emulator.usb_device import IN, Handshake

PACKET = 64
PACKET_NS = 53_000  # 19 full packets fit in a frame (USB 2.0, table 5-9)
_OVERHEAD = 13  # bytes of token, CRC and handshake around each packet
FRAME_NS = 1_000_000
_SETTLE_NS = 3_000_000  # around a reset, and before a suspend; a real host dawdles for longer
_GET_DESCRIPTOR, _SET_ADDRESS, _SET_CONFIGURATION = 6, 5, 9
_DEVICE, _CONFIGURATION = 0x100, 0x200


class StallError(Exception):
    """The device refused a control request."""


class Pipe(Protocol):
    def next_packet(self) -> int | None:
        """The size of the packet that could move now, or None."""

    def move_packet(self) -> None: ...


@dataclass
class Request:
    """A control transfer. `data` is what is sent or, if it asks for `length` bytes, received."""

    request_type: int
    request: int
    value: int = 0
    index: int = 0
    data: bytes = b""
    length: int = 0
    then: Callable[[], None] = lambda: None
    done: bool = False
    stalled: bool = False


class _ControlPipe:
    def __init__(self, chip: Chip) -> None:
        self._device = chip.usb
        self._requests: deque[Request] = deque()
        self._stages: Iterator[int] | None = None
        self._endpoint = 0

    def submit(self, request: Request) -> None:
        self._requests.append(request)

    def clear(self) -> None:
        self._requests.clear()
        self._stages = None

    def next_packet(self) -> int | None:
        if self._stages is None:
            return 8 if self._requests else None
        if self._device.handshake(self._endpoint) is Handshake.NAK:
            return None
        return self._device.length(self._endpoint)

    def move_packet(self) -> None:
        request = self._requests[0]
        if self._stages is None:
            self._stages = self._transfer(request)
        else:
            request.stalled = self._device.handshake(self._endpoint) is Handshake.STALL
        endpoint = None if request.stalled else next(self._stages, None)
        if endpoint is not None:
            self._endpoint = endpoint
            return
        self._stages = None
        self._requests.popleft()
        request.done = True
        request.then()

    def _transfer(self, request: Request) -> Iterator[int]:
        """Yields the endpoint that must be ready before each packet after the SETUP."""
        device, sent = self._device, request.data
        head = request.request_type, request.request, request.value, request.index
        device.setup(struct.pack("<BBHHH", *head, request.length or len(sent)))
        for at in range(0, len(sent), PACKET):
            yield 0
            device.transact(0, sent[at : at + PACKET])
        while len(request.data) < request.length:
            yield IN
            packet = device.transact(IN)
            request.data += packet
            if len(packet) < PACKET:
                break
        status = 0 if request.length else IN
        yield status
        device.transact(status)


class UsbHost:
    def __init__(self, chip: Chip) -> None:
        self.configured = False
        self.enumerations = 0
        self.device_descriptor = self.configuration_descriptor = b""
        self.on_configured: Callable[[], None] = lambda: None
        self.on_lost: Callable[[], None] = lambda: None
        self._chip = chip
        self._device = chip.usb
        self._plugged = True
        self._control = _ControlPipe(chip)
        self._pipes: deque[Pipe] = deque([self._control])
        self._on_wire: Pipe | None = None
        self._script: Iterator[Request | int] = iter(())
        self._packet_alarm = chip.clock.create_alarm(self._end_packet)
        self._frame_alarm = chip.clock.create_alarm(self._start_frame)
        self._script_alarm = chip.clock.create_alarm(self._resume)
        chip.usb.on_pull_up = self._start_again
        chip.usb.on_buffer = self.poll

    def unplug(self) -> None:
        """Pull the cable of a board that has its own supply. It sees only a suspend."""
        self._plugged = False
        self._start_again()

    def plug(self) -> None:
        self._plugged = True
        self._start_again()

    def wait(self, timeout_ms: float = 5000) -> None:
        """Run until the device is configured."""
        self._chip.run_until(lambda: self.configured, timeout_ms, "USB enumeration")

    def control(
        self,
        request_type: int,
        request: int,
        value: int = 0,
        index: int = 0,
        data: bytes = b"",
        *,
        length: int = 0,
        timeout_ms: float = 1000,
    ) -> bytes:
        """Make a control request that sends `data`, or asks for `length` bytes."""
        self.wait()
        transfer = Request(request_type, request, value, index, data, length, self._chip.pause)
        self.submit(transfer)
        self._chip.run_until(lambda: transfer.done, timeout_ms, f"the end of {transfer}")
        if transfer.stalled:
            raise StallError(f"request {request:#04x} of type {request_type:#04x} was stalled")
        return transfer.data if length else b""

    def submit(self, request: Request) -> None:
        self._control.submit(request)
        self.poll()

    def add(self, pipe: Pipe) -> None:
        """Serve a pipe until the device goes away."""
        self._pipes.append(pipe)
        self.poll()

    def poll(self) -> None:
        """If the bus is free, start a packet. Pipes take turns, and a NAK takes no time."""
        if self._on_wire is not None:
            return
        for _ in range(len(self._pipes)):
            self._pipes.rotate()
            size = self._pipes[0].next_packet()
            if size is not None:
                self._on_wire = self._pipes[0]
                self._packet_alarm.schedule(PACKET_NS * (size + _OVERHEAD) // (PACKET + _OVERHEAD))
                return

    def _end_packet(self) -> None:
        if self._on_wire is not None and self._on_wire.next_packet() is not None:
            self._on_wire.move_packet()
        self._on_wire = None
        self.poll()

    def _start_frame(self) -> None:
        self._device.start_frame()
        self._frame_alarm.schedule(FRAME_NS)

    def _start_again(self) -> None:
        for alarm in self._packet_alarm, self._frame_alarm, self._script_alarm:
            alarm.cancel()
        self._control.clear()
        self._pipes, self._on_wire = deque([self._control]), None
        if self.configured:
            self.configured = False
            self.on_lost()
        if self._device.pulled_up:
            self._chip.rp2040.timer.hurry_ns = 0  # from here on, time is true
            self._script = self._enumerate()
            self._resume()

    def _resume(self) -> None:
        step = next(self._script, None)
        if isinstance(step, Request):
            step.then = self._resume
            self.submit(step)
        elif step is not None:
            self._script_alarm.schedule(step)

    def _enumerate(self) -> Iterator[Request | int]:
        """Yields each request to make, or nanoseconds to wait."""
        yield _SETTLE_NS
        if not self._plugged:
            self._device.suspend()
            return
        self._device.bus_reset()
        self._start_frame()
        yield _SETTLE_NS
        yield from _require(Request(0, _SET_ADDRESS, 1))
        self.device_descriptor = yield from _descriptor(_DEVICE, 18)
        head = yield from _descriptor(_CONFIGURATION, 9)
        total, _, number = struct.unpack_from("<HBB", head, 2)
        self.configuration_descriptor = yield from _descriptor(_CONFIGURATION, total)
        yield from _require(Request(0, _SET_CONFIGURATION, number))
        self.configured = True
        self.enumerations += 1
        self.on_configured()


def _require(request: Request) -> Iterator[Request]:
    yield request
    if request.stalled:
        raise StallError(f"enumeration failed at {request}")


def _descriptor(kind: int, length: int) -> Generator[Request, None, bytes]:
    request = Request(IN, _GET_DESCRIPTOR, kind, length=length)
    yield from _require(request)
    return request.data
