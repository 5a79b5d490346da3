"""A bus of LV5239 chips, as seen from its pins."""

import math
import re
from collections import deque
from collections.abc import Callable, Iterable

from .lv5239_chip import REGISTER_COUNT, LV5239Chip, check_value
from .violations import DatasheetViolation, TimingViolation

# The datasheet's serial timing table, under its own symbols.
TIMING_NS = {
    "tcy1": (200, "SCLK period"),
    "ts0": (90, "SDEN setup"),
    "ts1": (60, "SDATA setup"),
    "th0": (200, "SDEN hold"),
    "th1": (60, "SDATA hold"),
    "tw1L": (90, "SCLK low time"),
    "tw1H": (90, "SCLK high time"),
    "tw2L": (1000, "SDEN low time"),
}
_ROUNDING_NS = 1e-6
_LONG_AGO = -math.inf  # the time of an edge that never came, or came with no time
_START_ONES = 9
_WHOLE_WORDS = re.compile("(?:[01]{8}0)+")  # bytes, each followed by a good BLANK
_WRITES_KEPT = 4096


class LV5239Bus:
    """Every chip on one SCLK and SDATA pair.

    Give the pin methods a time in nanoseconds and the timing table is checked as well. SDATA's hold
    counts from the fall of SCLK, as printed; `hold_from_rise` is the looser reading that hardware
    SPI meets. What the datasheet forbids raises. What it defines is obeyed, and counted:

    - `bad_blanks`: bytes dropped because their BLANK was 1. Nine ones at a byte boundary are not
      counted, since that is how the next START or the padding begins.
    - `restarts`: STARTs that cut into a byte. Each also spoils that byte's BLANK.
    - `short_frames`: frames that ended before any data byte or, on three wires, in mid-byte.

    The datasheet sets no limits for RESET, so its last pulse is only measured: `reset_high_ns` is
    its width, and `reset_rest_ns` the time from its end to the next rise of SCLK.
    """

    def __init__(
        self, addresses: Iterable[int], *, three_wire: bool = False, hold_from_rise: bool = False
    ) -> None:
        self.chips: dict[int, LV5239Chip] = {}
        for address in addresses:
            if address not in range(32) or address in self.chips:
                raise ValueError(f"address {address!r} is repeated or outside 0-31")
            self.chips[address] = LV5239Chip(address, self._miss_frame)
        self.three_wire = three_wire
        self.hold_from_rise = hold_from_rise
        self.on_write: Callable[[int, int, int], object] | None = None
        self.writes: deque[tuple[int, int, bytes]] = deque(maxlen=_WRITES_KEPT)
        self.shortest: dict[str, float] = {}
        self.last_edge_ns: float | None = None
        self.reset_high_ns: float | None = None
        self.reset_rest_ns: float | None = None
        self.bits = self.bad_blanks = self.restarts = self.short_frames = 0

        self._sclk = self._sdata = self._sden = self._in_reset = False
        self._listening = not three_wire
        self._sclk_rose = self._sclk_fell = self._sdata_moved = _LONG_AGO
        self._sden_rose = self._sden_fell = _LONG_AGO
        self._reset_moved: float | None = None

        self._in_frame = False
        self._ones = 0  # in a row
        self._ones_cut_a_byte = False
        self._word = 1  # the bits of the byte so far, behind a marker bit
        self._header: list[int] = []  # the chip's address, then the first register
        self._data = b""
        self._logged: tuple[int, int, bytes] | None = None
        self._missed_start: set[int] = set()

    def duties(self) -> bytes:
        """The duty registers: 24 bytes for each chip, in the order of `addresses`."""
        return b"".join(chip.duties() for chip in self.chips.values())

    def levels(self) -> list[float]:
        """Every channel's share of time on, from 0 to 1, with the full-on bits counted."""
        return [level for chip in self.chips.values() for level in chip.levels()]

    def sclk(self, level: object, ns: float | None = None) -> None:
        if bool(level) is self._sclk:
            return
        self._sclk = not self._sclk
        if ns is not None:
            self.last_edge_ns = ns
        if not level:
            self._sclk_fell = _LONG_AGO if ns is None else ns
            if ns is not None and self._listening:
                self._check("tw1H", ns - self._sclk_rose)
            return
        self.bits += 1
        if self._reset_moved is not None and not self._in_reset:
            self.reset_rest_ns = None if ns is None else ns - self._reset_moved
            self._reset_moved = None
        last_rise = self._sclk_rose
        self._sclk_rose = _LONG_AGO if ns is None else ns
        if not self._listening:
            return
        if ns is not None:
            self._check("tw1L", ns - self._sclk_fell)
            self._check("ts1", ns - self._sdata_moved)
            self._check("tcy1", ns - last_rise)
            if self.three_wire:
                self._check("ts0", ns - self._sden_rose)
        if not self._in_reset:
            self._take_bit(self._sdata)

    def sdata(self, level: object, ns: float | None = None) -> None:
        if bool(level) is self._sdata:
            return
        self._sdata = not self._sdata
        if ns is None:
            self._sdata_moved = _LONG_AGO
        else:
            self._sdata_moved = self.last_edge_ns = ns
        if not self._listening:
            return
        if self._sclk and not self.hold_from_rise:
            raise TimingViolation("LV5239: SDATA hold (th1): it moved while SCLK was high", "th1")
        if ns is not None:
            self._check("th1", ns - (self._sclk_rose if self.hold_from_rise else self._sclk_fell))

    def sden(self, level: object, ns: float | None = None) -> None:
        if not self.three_wire or bool(level) is self._sden:
            return
        self._listening = self._sden = not self._sden
        if ns is not None:
            self.last_edge_ns = ns
        if level:
            self._sden_rose = _LONG_AGO if ns is None else ns
            if not self._in_reset:
                self._start_frame()
            if ns is not None:
                self._check("tw2L", ns - self._sden_fell)
            return
        self._sden_fell = _LONG_AGO if ns is None else ns
        if self._in_frame and (self._word != 1 or (self._header and not self._data)):
            self.short_frames += 1
        self._in_frame = False
        if self._sclk:
            raise TimingViolation("LV5239: SDEN hold (th0): it fell while SCLK was high", "th0")
        if ns is not None:
            self._check("th0", ns - self._sclk_fell)

    def reset(self, level: object, ns: float | None = None) -> None:
        """RESET is active high: it clears every chip, and the bus is ignored until it falls."""
        if bool(level) is self._in_reset:
            return
        self._in_reset = not self._in_reset
        if ns is not None:
            self.last_edge_ns = ns
        rose, self._reset_moved = self._reset_moved, ns
        if not level:
            self.reset_high_ns = None if ns is None or rose is None else ns - rose
        else:
            for chip in self.chips.values():
                chip.power_cycle()
            self._in_frame = self._ones_cut_a_byte = False
            self._ones = 0

    def shift(self, data: bytes | bytearray | memoryview) -> None:
        """Clock in whole bytes, MSB first: the same as the pins with no times, but far faster."""
        data = bytes(data)
        if not data:
            return
        self.bits += 8 * len(data)
        self._sclk, self._sdata = False, bool(data[-1] & 1)
        self._sclk_rose = self._sclk_fell = self._sdata_moved = _LONG_AGO
        if self._in_reset or not self._listening:
            return
        if self.three_wire and self._in_frame and self._word == 1:
            self._take_bytes(data)
            return
        text = f"{int.from_bytes(data):0{8 * len(data)}b}"
        at = 0
        while at < len(text):
            aligned = self._in_frame and self._word == 1 and not self.three_wire
            if aligned and (words := _WHOLE_WORDS.match(text, at)):
                self._take_bytes(bytes(int(text[i : i + 8], 2) for i in range(at, words.end(), 9)))
                at = words.end()
            else:
                self._take_bit(text[at] == "1")
                at += 1

    def _check(self, symbol: str, took_ns: float) -> None:
        if took_ns < self.shortest.get(symbol, math.inf):
            self.shortest[symbol] = took_ns
        minimum, name = TIMING_NS[symbol]
        if took_ns < minimum - _ROUNDING_NS:
            raise TimingViolation(
                f"LV5239: {name} ({symbol}) was {took_ns:g} ns, at {self.last_edge_ns:.0f} ns; "
                f"the minimum is {minimum} ns",
                symbol,
            )

    def _take_bit(self, bit: bool) -> None:
        if self.three_wire:
            self._word = self._word << 1 | bit
            if self._word > 0xFF:
                self._finish_word()
            return
        if bit:
            self._ones += 1
        elif self._ones:
            ones, cut = self._ones, self._ones_cut_a_byte
            self._ones, self._ones_cut_a_byte = 0, False
            if ones >= _START_ONES:
                self.restarts += cut
                self._start_frame()
                return
        if not self._in_frame:
            return
        if self._word <= 0xFF:
            self._word = self._word << 1 | bit
        elif not bit:
            self._finish_word()
        else:
            self._in_frame = False
            if self._ones < _START_ONES:
                self.bad_blanks += 1
                self._ones_cut_a_byte = True
            if not self._data:
                self.short_frames += 1

    def _finish_word(self) -> None:
        value, self._word = self._word & 0xFF, 1
        if self._in_frame:
            self._take_bytes(bytes((value,)))

    def _start_frame(self) -> None:
        self._in_frame = True
        self._word = 1
        self._header = []
        self._data = b""
        self._logged = None
        self._missed_start.clear()

    def _miss_frame(self, address: int) -> None:
        self._missed_start.add(address)

    def _take_bytes(self, data: bytes) -> None:
        try:
            while data and len(self._header) < 2:
                self._take_header(data[0])
                data = data[1:]
            if data:
                self._take_data(data)
        except DatasheetViolation:
            self._in_frame = False  # so that a caller who catches it can send the next frame
            raise

    def _take_header(self, value: int) -> None:
        if not self._header:
            if value & 0b1100_0001 != 0b1000_0000:
                raise DatasheetViolation(f"LV5239: slave byte {value:02X}h is not 10aaaaa0")
            value = value >> 1 & 31
        elif value >= REGISTER_COUNT:
            raise DatasheetViolation(f"LV5239: there is no register {value:02X}h; 1Dh is the last")
        self._header.append(value)

    def _take_data(self, data: bytes) -> None:
        address, first = self._header
        chip = None if address in self._missed_start else self.chips.get(address)
        taken = 0
        try:
            for value in data:
                register = (first + len(self._data) + taken) % REGISTER_COUNT
                check_value(register, value)
                taken += 1
                if chip:
                    chip.registers[register] = value
                    if self.on_write:
                        self.on_write(address, register, value)
        finally:
            if taken:
                self._log(address, first, data[:taken])

    def _log(self, address: int, first: int, data: bytes) -> None:
        self._data += data
        if self.writes and self.writes[-1] is self._logged:
            self.writes.pop()
        self._logged = (address, first, self._data)
        self.writes.append(self._logged)
