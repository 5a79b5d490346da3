"""Wraps channel values in a streaming protocol."""

from itertools import accumulate, cycle
from operator import xor

_EVERY_BOARD_HOLDS = 4800  # channels in a frame
_WHOLE_PIXELS = ("Adalight", "AWA")


def encode(
    values: bytes, first_channel: int, board_channels: int, protocol: str | None = None
) -> bytes:
    """Return the frame that puts `values` on a board's channels, from pixel 0 on.

    AWA is preferred for its checksum, but carries whole pixels. TPM2 takes over where the padding
    would darken a channel that the caller left out, or make the frame too long. Name one of
    `PROTOCOLS` to have that one regardless.
    """
    payload = bytes(first_channel - 1) + values
    padding = -len(payload) % 3
    if protocol:
        return PROTOCOLS[protocol](payload + bytes(padding if protocol in _WHOLE_PIXELS else 0))
    if padding and (len(values) < board_channels or len(payload) > _EVERY_BOARD_HOLDS):
        return _tpm2(payload)
    return _awa(payload + bytes(padding))


def _awa(payload: bytes) -> bytes:
    first = sum(payload) % 255
    second = sum(accumulate(payload)) % 255
    extra = sum(map(xor, payload, cycle(range(256)))) % 255
    sums = bytes([first, second, 0xAA if extra == 0x41 else extra])
    return b"Awa" + _pixel_count(payload) + payload + sums


def _tpm2(payload: bytes) -> bytes:
    return b"\xc9\xda" + len(payload).to_bytes(2, "big") + payload + b"\x36"


def _adalight(payload: bytes) -> bytes:
    return b"Ada" + _pixel_count(payload) + payload


def _enttec(payload: bytes) -> bytes:
    return b"\x7e\x06" + (len(payload) + 1).to_bytes(2, "little") + b"\x00" + payload + b"\xe7"


def _pixel_count(payload: bytes) -> bytes:
    high, low = divmod(len(payload) // 3 - 1, 256)
    return bytes([high, low, high ^ low ^ 0x55])


PROTOCOLS = {"Adalight": _adalight, "AWA": _awa, "TPM2": _tpm2, "Enttec": _enttec}
