"""The 2-wire bit-banger, in viper.

Its timing holds by construction. A store to a GPIO register takes at least one cycle of the bus
that the register is on, so each phase of a bit repeats its store once for every cycle that the
datasheet asks for. Other instructions, interrupts and cache misses only lengthen a phase, and the
datasheet has no maximums. The count depends on the clock, so the function is compiled at start-up.
"""

import machine

from .gpio import identify
from .timing import phases

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# `gpio` and `clock` come first because viper keeps its first locals in CPU registers. A word is
# sent from bit 11 down: START or a byte, its BLANK, then a marker that ends the loop at bit 11.
_SOURCE = """
@micropython.viper
def send(gpio: ptr32, clock: int, word: int, data: int, packets: ptr8, length: int):
 at = 0
 while at < length:
  end = at + packets[at] + 2
  word = 0xFFA
  while True:
   while word & 0x7FF:
    if word & 0x800:
     gpio[{data_set}] = data
    else:
     gpio[{data_clear}] = data
    word <<= 1
{pulse}
   at += 1
   if at == end:
    break
   word = packets[at] << 4 | 4
"""


def _repeat(register: int, count: int) -> str:
    """Source for `count` or more stores of the clock's bit to one register."""
    store = "gpio[%d] = clock;" % register
    if count <= 32:
        return "    %s\n" % (store * count)
    return "    for _ in range(%d): %s\n" % (-(-count // 16), store * 16)


class ViperTwoWire:
    """A 2-wire bus on two GPIO numbers. `bit_rate` is a ceiling in Hz, for long cables."""

    def __init__(self, sclk: int, sdata: int, *, bit_rate: "int | None" = None) -> None:
        self._gpio, set_at, clear_at, self._bus_hz = identify(sclk, sdata)
        self._bit_rate = bit_rate
        self._clock, self._data = 1 << sclk % 32, 1 << sdata % 32
        # An ESP32's registers for GPIO 32 and up lie three words further on.
        self._registers = [at + pin // 32 * 3 for pin in (sclk, sdata) for at in (set_at, clear_at)]
        self._compile()
        for pin in (sclk, sdata):
            machine.Pin(pin, machine.Pin.OUT, value=0)

    def send(self, packets: bytearray, length: int) -> None:
        if machine.freq() != self._cpu_hz:
            self._compile()
        self._send(self._gpio, self._clock, 0, self._data, packets, length)

    def close(self) -> None:
        """There is nothing to free; the pins stay low."""

    def _compile(self) -> None:
        cpu_hz = machine.freq()
        setup, high, hold = phases(self._bus_hz or cpu_hz, self._bit_rate)
        rise, fall, data_set, data_clear = self._registers
        # The store that moves SDATA is the first of the setup phase.
        pulse = _repeat(fall, setup - 1) + _repeat(rise, high) + _repeat(fall, hold)
        scope: dict[str, Any] = {}
        exec(_SOURCE.format(data_set=data_set, data_clear=data_clear, pulse=pulse), scope)
        self._send = scope["send"]
        self._cpu_hz = cpu_hz
