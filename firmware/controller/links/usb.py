"""A second USB serial port on an RP2, through the documented calls of `machine.USBDevice`.

Transfers go into a ring of slots in turn. A transfer ends only when it is full or on a short
packet, so each slot holds one packet: in a larger one, the end of a write could sit unseen.
"""

import time

import machine
import micropython

from controller import const
from controller.links.cdc import IN, PACKET, Requests, add_function
from controller.platform.memory import copy

_SLOTS = const(26)  # two frames of 256 pixels
_REQUEST_MS = const(3)  # for the host to finish the request that it is making
_EMPTY = const(-1)  # as the length of a slot: no transfer into it has ended


class UsbLink:
    """The callbacks run between any two lines of the other methods."""

    has_repl = False
    survives_clear = False  # whether a transfer goes on when the host clears a halt that is not set

    def __init__(self, slots: int = _SLOTS, slot_size: int = PACKET) -> None:
        self._slots = [bytearray(slot_size) for _ in range(slots)]
        self._lengths = [_EMPTY] * slots
        for slot in self._slots:
            self._prepare(slot)
        self._filling = self._reading = 0  # slots
        self._taken = 0  # bytes of the one being read
        self._open = self._receiving = self._sending = self._stuck = False
        self._halted: set[int] = set()
        self._device = device = machine.USBDevice()
        builtin = device.BUILTIN_DEFAULT
        notify = builtin.ep_max & ~IN
        self._endpoint = notify + 1
        device.builtin_driver = builtin  # type: ignore[attr-defined]
        device.config(
            builtin.desc_dev,
            add_function(builtin.desc_cfg, builtin.itf_max, notify, builtin.str_max),
            {builtin.str_max: "Lumabus frames"},
            open_itf_cb=self._on_open,
            reset_cb=self._on_reset,
            control_xfer_cb=Requests(self._on_halt).answer,
            xfer_cb=self._on_transfer,
        )
        device.active(True)

    @micropython.viper
    def read(self, buffer: object, at: int, limit: int) -> int:
        if self._stuck:
            self._reconnect()
        total = 0
        while total < limit:
            slot = self._reading
            taken = int(self._taken)
            length = int(self._lengths[slot])
            count = (int(self._arrived()) if length == _EMPTY else length) - taken
            if count > limit - total:
                count = limit - total
            if count > 0:
                copy(buffer, self._slots[slot], at + total, taken, count)  # type: ignore[arg-type]
                self._taken = taken + count
                total += count
            if length == _EMPTY or taken + count < length:
                break
            self._free_slot()
        return total

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        if self._sending or not self._open or self._halted:
            return 0
        count = min(count, PACKET - 1)  # a short packet, so that the host does not wait for more
        self._sending = True
        self._device.submit_xfer(IN | self._endpoint, buffer[at : at + count])
        return count

    def close(self) -> None:
        """The device stays as it is, since the REPL's port would go with it."""
        self._open = False

    def _reconnect(self) -> None:
        """TinyUSB keeps an endpoint for a transfer that it has lost, until the bus is reset."""
        self._stuck = False
        time.sleep_ms(_REQUEST_MS)
        self._device.active(False)
        self._device.active(True)

    def _arrived(self) -> int:
        """How much of a transfer that has not ended can be read."""
        return 0

    def _prepare(self, slot: bytearray) -> None:
        """Make a slot ready for `_arrived`."""

    def _free_slot(self) -> None:
        slot = self._reading
        self._prepare(self._slots[slot])
        self._taken = 0
        self._reading = (slot + 1) % len(self._slots)
        self._lengths[slot] = _EMPTY
        if not self._receiving:
            self._receive()

    def _receive(self) -> None:
        """With no slot free the host is held back, so delay cannot build up."""
        self._receiving = self._open and not self._halted and self._lengths[self._filling] == _EMPTY
        if self._receiving:
            self._device.submit_xfer(self._endpoint, self._slots[self._filling])

    def _on_open(self, descriptor: memoryview) -> None:
        self._open = True
        self._receive()

    def _on_reset(self) -> None:
        self._open = self._sending = self._stuck = False
        self._halted.clear()
        if self._receiving:  # end the transfer at what has been read of it
            self._on_transfer(self._endpoint, 0, self._taken * (self._reading == self._filling))

    def _on_transfer(self, endpoint: int, result: int, count: int) -> bool:
        if endpoint == self._endpoint:
            self._lengths[self._filling] = count
            self._filling = (self._filling + 1) % len(self._slots)
            self._receive()
        else:
            self._sending = False
        return True

    def _on_halt(self, endpoint: int, halted: bool) -> None:
        if endpoint & ~IN != self._endpoint:
            return
        if halted:
            self._halted.add(endpoint)
            return
        under_way = self._sending if endpoint & IN else self._receiving
        lost = under_way and (endpoint in self._halted or not self.survives_clear)
        self._halted.discard(endpoint)
        if lost:
            self._open = False
            self._stuck = True
        elif not self._receiving:
            self._receive()
