"""`kernels.awa` through big integers, the only way in which CircuitPython runs it as C.

Read the bytes as one number, the first highest. Each is then weighed by 256**k, where k bytes
follow it. Modulo 255 that weight is 1, and modulo 255**2 it is 1 + 255 k.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

_latest: "dict[tuple[int, int], int]" = {}


def _positions(first: int, count: int) -> int:
    """`count` positions as one number. A stream needs the same again, and garbage is dear."""
    if (first, count) not in _latest:
        _latest.clear()
        positions = bytes(range(256)) * (count // 256 + 2)
        _latest[first, count] = int.from_bytes(positions[first : first + count], "big")
    return _latest[first, count]


def add_awa(buffer: bytearray, first: int, end: int, sums: "array[int]") -> int:
    """Add `buffer[first:end]` to `sums`, each right modulo 255. At position 0 they start anew."""
    f1, f2, ext, position = sums
    if not position:
        f1 = f2 = ext = 0
    payload, count = memoryview(buffer)[first:end], end - first
    number, total = int.from_bytes(payload, "big"), sum(payload)
    # F2 counts each byte k + 1 times, and the earlier F1 once for each byte.
    f2 += count * f1 + total + (number % 255**2 - total) % 255**2 // 255
    ext += (number ^ _positions(position % 256, count)) % 255
    for word, value in enumerate(((f1 + total) % 255, f2 % 255, ext, position + count)):
        sums[word] = value
    return 0
