"""The second USB port with transfers of many packets.

It leans on three things that MicroPython does not promise:

- TinyUSB's interrupt stores each packet of a transfer as it comes. So the end of each 64-byte block
  is marked beforehand, and a block whose mark has gone is read before its transfer ends.
- A transfer goes on when the host clears a halt that is not set.
- `USBDevice` holds two flags side by side, which `close` finds.
"""

import micropython

from controller import const
from controller.links.usb import UsbLink

_PACKET = const(64)
_SLOT = const(14 * _PACKET)  # a frame of 256 pixels
_MARK = const(0x2B9D5A17)
_MARK_LAST_BYTE = const(0x2B)
_BURST_CHANNELS = const(4000)  # about 10 ms of work
_LEAST_WORK = const(500)  # a frame costs as much as this many channels
_DEVICE_BYTES = const(256)  # how far into the `USBDevice` object its flags are looked for


@micropython.viper
def _mark(words: ptr32, size: int) -> int:
    while size:
        words[(size >> 2) - 1] = _MARK
        size -= _PACKET
    return 0


@micropython.viper
def _unmarked(words: ptr32, size: int) -> int:
    """The end of the last block whose mark has gone."""
    while size and words[(size >> 2) - 1] == _MARK:
        size -= _PACKET
    return size


@micropython.viper
def _deactivate_quietly(device: object) -> int:
    """Have the next soft reset leave USB connected, or mpremote would lose the REPL's port.

    `active(False)` clears one flag and sets the next, which asks for a disconnection. That one is
    cleared before it is seen, as no callback runs in viper. If the flags are not found, it is seen.
    """
    now = ptr8(int(id(device)))
    copied = bytearray(_DEVICE_BYTES)
    was = ptr8(copied)
    for at in range(_DEVICE_BYTES):
        was[at] = now[at]
    device.active(False)  # type: ignore[attr-defined]
    for at in range(1, _DEVICE_BYTES):
        if was[at - 1] == 1 and now[at - 1] == 0 and was[at] == 0 and now[at] == 1:
            now[at] = 0
            return 1
    return 0


class FastUsbLink(UsbLink):
    survives_clear = True

    def __init__(self, channels: int) -> None:
        self.burst = _BURST_CHANNELS // max(channels, _LEAST_WORK)
        self._doubted = 0
        super().__init__(channels // _SLOT + 2, _SLOT)

    def close(self) -> None:
        if self._open:  # stop receiving into memory that a soft reset will free
            self._open = False
            self._device.stall(self._endpoint, True)
        _deactivate_quietly(self._device)

    def _arrived(self) -> int:
        slot = self._slots[self._reading]
        arrived: int = _unmarked(slot, _SLOT)
        # A last packet of 61-63 bytes spoils a mark too, but not its last byte. If it was one, its
        # callback will have given the true length by the next call.
        if arrived > self._doubted and slot[arrived - 1] == _MARK_LAST_BYTE:
            self._doubted = arrived
            return 0
        return arrived

    def _prepare(self, slot: bytearray) -> None:
        _mark(slot, _SLOT)
        self._doubted = 0
