"""A second USB serial port on an RP2, whose transfers go straight into two buffers in turn.

A transfer ends only when it is full or on a short packet, so a frame that is a multiple of 64 bytes
would sit unseen. But TinyUSB's interrupt stores each packet as it comes. So the end of each 64-byte
block is marked beforehand, and a block whose mark has gone is read at once.
"""

from array import array

import machine
import micropython

from controller import const
from controller.links.cdc import Requests, add_function
from controller.platform.memory import copy

_MARK = const(0x2B9D5A17)

# The words of `_state`. The first two are the lengths of the two buffers' transfers, plus one; 0
# means that the transfer has not ended.
_READING = const(2)
_TAKEN = const(3)
_SEEN = const(4)
_SIZE = const(5)


@micropython.viper
def _mark(words: ptr32, size: int) -> int:
    while size:
        words[(size >> 2) - 1] = _MARK
        size -= 64
    return 0


@micropython.viper
def _deactivate_quietly(device: object) -> int:
    """Have the next soft reset leave USB connected, or mpremote would lose the REPL port.

    `active(False)` also sets a flag that asks for a disconnection. This finds the flag as the one
    byte of the object that went from 0 to 1, and clears it; nothing is scheduled during viper code.
    If the bytes look otherwise they are left alone, and the device disconnects.
    """
    memory = ptr8(int(id(device)))
    before = bytearray(256)
    was = ptr8(before)
    for at in range(256):
        was[at] = memory[at]
    device.active(False)  # type: ignore[attr-defined]
    for at in range(255):
        if was[at] == 1 and was[at + 1] == 0 and memory[at] == 0 and memory[at + 1] == 1:
            memory[at + 1] = 0
            return 1
    return 0


class UsbLink:
    has_repl = False
    burst = 48  # reads are so cheap that a frame is best followed to its end

    def __init__(self, frame_bytes: int) -> None:
        size = (frame_bytes // 64 + 2) * 64
        self._buffers = bytearray(size), bytearray(size)
        for buffer in self._buffers:
            _mark(buffer, size)
        self._state = array("I", (0, 0, 0, 0, 0, size))
        self._filling = 0
        self._configured = self._armed = self._sending = False
        self._device = device = machine.USBDevice()
        builtin = device.BUILTIN_DEFAULT
        endpoint = builtin.ep_max & 0x7F
        self._out = endpoint + 1
        device.builtin_driver = builtin  # type: ignore[attr-defined]
        device.config(
            builtin.desc_dev,
            add_function(builtin.desc_cfg, builtin.itf_max, endpoint, builtin.str_max),
            {builtin.str_max: "Lumabus frames"},
            open_itf_cb=self._on_open,
            reset_cb=self._on_reset,
            control_xfer_cb=Requests().answer,
            xfer_cb=self._on_transfer,
        )
        device.active(True)

    @micropython.viper
    def read(self, buffer: object, at: int, limit: int) -> int:
        state = ptr32(self._state)
        index = state[_READING]
        source = self._buffers[index]
        taken = state[_TAKEN]
        arrived = state[index] - 1
        if arrived < 0:
            words = ptr32(source)
            arrived = state[_SIZE]
            while arrived > taken and words[(arrived >> 2) - 1] == _MARK:
                arrived -= 64
            # A last packet of 61-63 bytes spoils a mark too, but not its last byte. By the next
            # call its callback has run, and has given the true length.
            if arrived > taken and ptr8(words)[arrived - 1] == _MARK >> 24:
                seen = state[_SEEN]
                state[_SEEN] = arrived
                if seen != arrived:
                    return 0
        count = arrived - taken
        if count > limit:
            count = limit
        if count > 0:
            copy(buffer, source, at, taken, count)  # type: ignore[arg-type]
            state[_TAKEN] = taken + count
        if taken + count + 1 == state[index]:
            _mark(source, state[_SIZE])
            state[index] = state[_TAKEN] = state[_SEEN] = 0
            state[_READING] = index ^ 1
            if not self._armed:
                self._arm()
        return count if count > 0 else 0

    def write(self, buffer: bytearray, at: int, count: int) -> int:
        if self._sending or not self._configured:
            return 0
        count = min(count, 63)  # a short packet, so that the host does not wait for more
        self._sending = True
        self._device.submit_xfer(0x80 | self._out, buffer[at : at + count])
        return count

    def close(self) -> None:
        """Stop receiving into memory that a soft reset will free."""
        if self._configured:
            self._configured = False
            self._device.stall(self._out, True)
        _deactivate_quietly(self._device)

    def _arm(self) -> None:
        """With no buffer free the host is held back, so delay cannot build up."""
        filling = self._filling
        self._armed = armed = self._configured and not self._state[filling]
        if armed:
            self._device.submit_xfer(self._out, self._buffers[filling])

    def _on_open(self, descriptor: memoryview) -> None:
        self._configured = True
        self._arm()

    def _on_reset(self) -> None:
        self._configured = self._sending = False
        if self._armed:  # end the transfer at what has been read of it
            state = self._state
            self._on_transfer(self._out, 0, state[_TAKEN] * (state[_READING] == self._filling))

    def _on_transfer(self, endpoint: int, result: int, count: int) -> bool:
        if endpoint == self._out:
            filling = self._filling
            self._state[filling] = count + 1
            self._filling = filling ^ 1
            self._arm()
        else:
            self._sending = False
        return True
