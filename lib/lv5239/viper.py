"""The 2-wire bit-banger, in viper.

Its timing holds by construction. A store to a GPIO register takes at least one cycle of the bus
that the register is on, so each phase of a bit repeats its store once for every cycle that the
datasheet asks for. Other instructions, interrupts and cache misses only lengthen a phase, and the
datasheet has no maximums. The count depends on the clock, so the function is compiled at start-up.
"""

import machine

from .hardware import identify, phases

# For each packet: START's nine ones, then a BLANK before each byte and after the last. Viper keeps
# its first three locals in CPU registers, and tests a number faster than it compares two.
_SEND = """@micropython.viper
def send(gpio:ptr32, clock:int, data:int, buf:ptr8, end:int):{pointers}
 end += int(buf)
 while int(buf) < end:
  left = 9
  while left:
   left -= 1
   {one}{pulse}
  left = buf[0] + 1
  while 1:
   {zero}{pulse}
   buf = ptr8(int(buf) + 1)
   if not left: break
   left -= 1
   byte = buf[0]"""
_BIT = """
   if byte & %d: {one}
   else: {zero}{pulse}"""


class ViperTwoWire:
    """A 2-wire bus on two GPIO numbers. `bit_rate` is a ceiling in Hz, for long cables."""

    def __init__(self, sclk: int, sdata: int, *, bit_rate: "int | None" = None) -> None:
        self.sclk, self.sdata, self.bit_rate = sclk, sdata, bit_rate
        self.init()
        machine.Pin(sclk, machine.Pin.OUT, value=0)
        machine.Pin(sdata, machine.Pin.OUT, value=0)

    def init(self) -> None:
        """Compile the function for the present CPU clock. `send` does so again if that changes."""
        address, on, off = identify(self.sclk, self.sdata)
        freq = machine.freq()
        # An RP2's registers are in the CPU; an ESP32's are on a bus of at most 80 MHz.
        setup, high, hold = phases(freq if address >> 31 else 80_000_000, self.bit_rate)
        # An ESP32's registers for GPIO 32 and up lie three words further on.
        clock, data = self.sclk // 32 * 3, self.sdata // 32 * 3
        cell, pointers, most = "gpio[%d]=", "", 64
        if not address >> 31:  # on Xtensa, 1.25 stores the wrong value at any constant index but 0
            cell, most = "at%d[0]=", 24
            for register in (2, 3, 5, 6):
                pointers += "\n at%d=ptr32(int(gpio)+%d)" % (register, 4 * register)
        pulse = ""
        # The store that moves SDATA is the first of the setup phase.
        for register, count in ((off, setup - 1), (on, high), (off, hold)):
            store = cell % (register + clock) + "clock;"
            if count > 32:
                pulse += "\n   for i in range(%d):" % -(-count // 16) + store * 16
            elif count:
                pulse += "\n   " + store * count
        one, zero = cell % (on + data) + "data", cell % (off + data) + "data"
        source = _SEND.format(pointers=pointers, one=one, zero=zero, pulse=pulse)
        each = _BIT.format(one=one, zero=zero, pulse=pulse)
        if setup + high + hold > most:  # unrolled, it would outgrow the 2 kB that 1.25 can branch
            source += "\n   for bit in range(8):" + (each % 128).replace("\n", "\n ")
            source += "\n    byte <<= 1"
        else:
            for bit in range(8):
                source += each % (128 >> bit)
        scope = {}  # type: ignore[var-annotated]
        exec(source, scope)
        self._send = scope["send"], address, 1 << self.sclk % 32, 1 << self.sdata % 32
        self.freq = freq

    def send(self, packets: bytearray, length: int) -> None:
        if machine.freq() != self.freq:
            self.init()
        send, address, clock, data = self._send
        send(address, clock, data, packets, length)

    def close(self) -> None:
        """There is nothing to free; the pins stay low."""
