"""The 2-wire bit-banger, in viper.

Its timing holds by construction. A store to a GPIO register takes at least one cycle of the bus
that the register is on, so each phase of a bit repeats its store once for every cycle that the
datasheet asks for. Other instructions, interrupts and cache misses only lengthen a phase, and the
datasheet has no maximums. The count depends on the clock, so the function is compiled at start-up.
"""

import machine

from .hardware import identify
from .timing import divide_up, phases

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in

_WORD_BYTES = const(4)
_BANK_PINS = const(32)
_BANK_BYTES = const(12)  # from an ESP32's registers to their twins for GPIO 32 and up
_ESP32_BUS_HZ = const(80_000_000)  # at most
_MOST_IN_A_ROW = const(32)  # a phase of more stores than this becomes a loop
_STORES_PER_TURN = const(16)  # of that loop
_MOST_UNROLLED = const(64)  # stores in a bit; eight of more outgrow the 2 kB that 1.25 can branch
_SHIFT_AND_MASK_CYCLES = const(2)  # at least, since each step needs the result of the one before

# For each packet: START's nine ones, then a BLANK before each byte and after the last. Viper keeps
# its first three arguments in CPU registers, which is the only reason that `byte` is one. It tests
# a number faster than it compares two.
_SEND = """@micropython.viper
def send(gpio:ptr32, clock:int, byte:int, at:ptr8, end:int):
 {pointers}
 end += int(at)
 while int(at) < end:
  left = 9
  while left:
   left -= 1
   {one}{pulse}
  left = at[0] + 1
  while True:
   {zero}{pulse}
   at = ptr8(int(at) + 1)
   if not left: break
   left -= 1
   byte = at[0]
   """

# The eight bits of a byte as a loop, which takes little RAM to compile.
_LOOP = """for _ in range(8):
    if byte & 0x80: {one}
    else: {zero}
    byte <<= 1"""


def _repeat(store: str, count: int) -> str:
    """A line that makes a store at least `count` times."""
    if count <= _MOST_IN_A_ROW:
        return "\n   " + store * count
    turns = divide_up(count, _STORES_PER_TURN)
    return "\n   for turn in range(%d):%s" % (turns, store * _STORES_PER_TURN)


class ViperTwoWire:
    """A 2-wire bus on two GPIO numbers. `bit_rate` is a ceiling in Hz, for long cables."""

    def __init__(self, sclk: int, sdata: int, *, bit_rate: "int | None" = None) -> None:
        self.sclk, self.sdata, self.bit_rate = sclk, sdata, bit_rate
        self.init()
        machine.Pin(sclk, machine.Pin.OUT, value=0)
        machine.Pin(sdata, machine.Pin.OUT, value=0)

    def init(self) -> None:
        """Compile the function for the present CPU clock. `send` does so again if that changes."""
        freq, sclk, sdata = machine.freq(), self.sclk, self.sdata
        self._gpio, set_bits, clear_bits, toggle_bits = identify(sclk, sdata)
        self._clock, data = 1 << sclk % _BANK_PINS, 1 << sdata % _BANK_PINS
        rp2 = toggle_bits > 0  # its registers are in the CPU, and not on a slower bus
        setup, high, hold = phases(freq if rp2 else _ESP32_BUS_HZ, self.bit_rate)
        pointers = set()

        def store(register: int, pin: int, value: object) -> str:
            if rp2:
                return "gpio[%d]=%s;" % (register // _WORD_BYTES, value)
            # On Xtensa, 1.25 stores the wrong value at any constant index but 0.
            register += pin // _BANK_PINS * _BANK_BYTES
            pointers.add("at%d=ptr32(int(gpio)+%d);" % (register, register))
            return "at%d[0]=%s;" % (register, value)

        one, zero = store(set_bits, sdata, data), store(clear_bits, sdata, data)
        rise, fall = store(set_bits, sclk, "clock"), store(clear_bits, sclk, "clock")
        # The store that moves SDATA is the first of the setup phase.
        until_fall = _repeat(fall, setup - 1) + _repeat(rise, high)
        pulse = until_fall + _repeat(fall, hold)
        source = _SEND.format(pointers="".join(pointers), one=one, zero=zero, pulse=pulse)
        if rp2 and setup + high + hold <= _MOST_UNROLLED:
            # With no branch: SDATA is low after a BLANK, and toggles where a bit differs from the
            # one before. Picking out the next bit fills part of each hold but the last.
            source += "byte ^= byte >> 1"
            for bit in range(7, -1, -1):
                shift = "<<%d" % (sdata - bit) if sdata > bit else ">>%d" % (bit - sdata)
                source += "\n   " + store(toggle_bits, sdata, "byte%s&%d" % (shift, data))
                filled = _SHIFT_AND_MASK_CYCLES if bit else 0
                source += until_fall + _repeat(fall, max(hold - filled, 1))
        else:
            source += _LOOP.format(one=one, zero=zero) + pulse.replace("\n", "\n ")
        scope = {}  # type: ignore[var-annotated]
        exec(source, scope)
        self._send, self.freq = scope["send"], freq

    def send(self, packets: bytearray, length: int) -> None:
        if machine.freq() != self.freq:
            self.init()
        self._send(self._gpio, self._clock, 0, packets, length)

    def close(self) -> None:
        """There is nothing to free; the pins stay low."""
