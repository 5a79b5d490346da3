"""`kernels.bulk` for CircuitPython, which has no compiler but whole-array operations in ulab.

Its `np` has no indexing by an array and no 32-bit integers. Floats hold the larger numbers.
"""

# mypy: ignore-errors

from array import array

from ulab import numpy as np

_CHANNELS = 24
_RECORD = 32
_DUTIES = 8
_UNCHANGED = bytes(range(256))


class _LevelLookUp:
    """ulab can call a dictionary's `get` for each colour, with no Python in between."""

    def __init__(self) -> None:
        self._levels = self._look_up = None

    def __call__(self, colors: np.ndarray, levels: bytearray) -> np.ndarray:
        if levels == _UNCHANGED:
            return colors
        if levels != self._levels:
            self._levels = bytes(levels)
            self._look_up = np.vectorize(dict(enumerate(levels)).get, otypes=np.uint8)
        return self._look_up(colors)


_look_up = _LevelLookUp()


def _rows(buffer: object, rows: int, dtype: int = np.uint8) -> np.ndarray:
    """A view of a buffer, with a row for each chip."""
    flat = np.frombuffer(buffer, dtype=dtype)
    return flat.reshape((rows, len(flat) // rows))


def write_duties(records: bytearray, colors: bytearray, levels: bytearray, wiring: array) -> None:
    first, chips, red, green, blue = wiring
    values = np.frombuffer(colors[first : first + _CHANNELS * chips], dtype=np.uint8)
    duties = _look_up(values, levels).reshape((chips, _CHANNELS))
    target = _rows(records, chips)
    for color, offset in enumerate((red, green, blue)):
        target[:, _DUTIES + offset :: 3] = duties[:, color::3]


def balance_duties(records: bytearray, percents: bytearray, chips: int) -> None:
    target = _rows(records, chips)
    products = np.array(target[:, _DUTIES:], dtype=np.uint16) * _rows(percents, chips)
    target[:, _DUTIES:] = (products + 50) // 100


def weigh(records: bytearray, weights: array, loads: array, chips: int) -> None:
    duties = _rows(records, chips)[:, _DUTIES:]
    pairs = np.array(duties[:, 0:6], dtype=np.uint16) + duties[:, 6:12] + duties[:, 12:18]
    sums = np.zeros((chips, 6))  # of LEDR, LEDG and LEDB in each part, like `weights`
    sums[:, :3] = pairs[:, :3] + pairs[:, 3:]
    sums[:, 3:] = np.array(duties[:, 18:21], dtype=np.uint16) + duties[:, 21:]
    groups = (sums * _rows(weights, chips, np.uint16)).flatten()
    loads[:] = array("I", map(int, groups[0::3] + groups[1::3] + groups[2::3]))


def scale_duties(records: bytearray, scales: array, share: int, chips: int) -> None:
    if share == 256 == min(scales):
        return
    factors = _rows(array("H", [scale * share >> 8 for scale in scales]), chips, np.uint16)
    target = _rows(records, chips)
    products = target[:, _DUTIES:] * factors
    target[:, _DUTIES:] = _rows(products.tobytes(), chips)[:, 1::2]  # the high byte of each
