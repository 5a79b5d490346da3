"""`kernels.bulk` for CircuitPython, which has no compiler but whole-array operations in ulab.

Its `np` has no indexing by an array and no 32-bit integers. Floats hold the larger numbers.
Views and work arrays are kept, because collecting them would take longer than the arithmetic.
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


def _assign(target: np.ndarray, source: np.ndarray) -> None:
    """`target[:] = source` would first make a copy of the source."""
    target -= target
    target += source


class _Views:
    """Views of one bus's records."""

    def __init__(self, records: bytearray, chips: int) -> None:
        self._records = records  # so that its `id` stays its own
        self.duties = duties = _rows(records, chips)[:, _DUTIES:]
        self.groups = [duties[:, group::3] for group in range(3)]
        self.pixels = [duties[:, at : at + 3] for at in range(0, _CHANNELS, 3)]


class _Work:
    """Room for the numbers that a duty's byte cannot hold."""

    def __init__(self, _: bytearray, chips: int) -> None:
        wide = bytearray(2 * _CHANNELS * chips)
        self.products = _rows(wide, chips, np.uint16)
        self.high_bytes = _rows(wide, chips)[:, 1::2]
        self.sums = self.products[:, :6]  # of LEDR, LEDG and LEDB in each part, like `weights`
        self.six, self.two = self.sums[:, :3], self.sums[:, 3:]
        flat = np.zeros(6 * chips)
        self.group_loads = [flat[group::3] for group in range(3)]
        self.weighted = flat[:].reshape((chips, 6))
        self.factors = array("H", [0] * chips)
        self.factor_rows = _rows(self.factors, chips, np.uint16)


_kept = {_Views: {}, _Work: {}}


def _keep(kind: type, records: bytearray, chips: int) -> "_Views | _Work":
    if id(records) not in _kept[kind]:
        _kept[kind][id(records)] = kind(records, chips)
    return _kept[kind][id(records)]


def write_duties(records: bytearray, colors: bytearray, levels: bytearray, wiring: array) -> None:
    first, chips, red, green, blue = wiring
    views = _keep(_Views, records, chips)
    values = np.frombuffer(memoryview(colors)[first : first + _CHANNELS * chips], dtype=np.uint8)
    duties = _look_up(values, levels).reshape((chips, _CHANNELS))
    if red < green < blue:
        _assign(views.duties, duties)
    else:
        for color, group in enumerate((red, green, blue)):
            _assign(views.groups[group], duties[:, color::3])


def balance_duties(records: bytearray, percents: bytearray, chips: int) -> None:
    duties, products = _keep(_Views, records, chips).duties, _keep(_Work, records, chips).products
    _assign(products, duties)
    products *= _rows(percents, chips)
    products += 50
    _assign(duties, products // 100)


def weigh(records: bytearray, weights: array, loads: array, chips: int) -> None:
    pixels, work = _keep(_Views, records, chips).pixels, _keep(_Work, records, chips)
    for sums, first, end in ((work.six, 0, 6), (work.two, 6, 8)):
        _assign(sums, pixels[first])
        for pixel in range(first + 1, end):
            sums += pixels[pixel]
    _assign(work.weighted, work.sums)
    work.weighted *= _rows(weights, chips, np.uint16)
    total, ledg, ledb = work.group_loads
    total += ledg
    total += ledb
    part = 0
    for load in total:  # an index, or `enumerate`, would allocate for each
        loads[part] = int(load)
        part += 1  # noqa: SIM113


def scale_duties(records: bytearray, scales: array, share: int, chips: int) -> None:
    if share == 256 == min(scales):
        return
    duties, work = _keep(_Views, records, chips).duties, _keep(_Work, records, chips)
    for chip in range(chips):
        work.factors[chip] = scales[chip] * share >> 8
    _assign(work.products, duties)
    work.products *= work.factor_rows
    _assign(duties, work.high_bytes)
