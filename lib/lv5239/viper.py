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
def send(gpio:ptr32, clock:int, data:int, buf:ptr8, end:int):
 end += int(buf)
 while int(buf) < end:
  {one}
  left = 9
  while left:
   left -= 1{pulse}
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
        pulse = ""
        # The store that moves SDATA is the first of the setup phase.
        for register, count in ((off, setup - 1), (on, high), (off, hold)):
            store = "gpio[%d]=clock;" % (register + clock)
            if count > 32:
                pulse += "\n   for i in range(%d):" % -(-count // 16) + store * 16
            elif count:
                pulse += "\n   " + store * count
        source = _SEND
        for bit in range(8):
            source += _BIT % (128 >> bit)
        one, zero = "gpio[%d]=data" % (on + data), "gpio[%d]=data" % (off + data)
        scope = {}  # type: ignore[var-annotated]
        exec(source.format(one=one, zero=zero, pulse=pulse), scope)
        self._send = scope["send"], address, 1 << self.sclk % 32, 1 << self.sdata % 32
        self.freq = freq

    def send(self, packets: bytearray, length: int) -> None:
        if machine.freq() != self.freq:
            self.init()
        send, address, clock, data = self._send
        send(address, clock, data, packets, length)

    def close(self) -> None:
        """There is nothing to free; the pins stay low."""
