"""Light a backlight, then leave the LP3933 blinking one RGB LED and breathing the other."""

from machine import SPI, Pin

from lp3933 import LP3933

spi = SPI(0, baudrate=1_000_000, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
chip = LP3933(spi, ss=Pin(17, Pin.OUT, value=1), nrst=Pin(20, Pin.OUT))
if not chip.present:
    raise SystemExit("no LP3933: check its power and wiring")

chip.boost_v = 4.55
chip.wled_ma = 12.5
chip.blink(1, 0xFF0000, period_ms=2000, on_ms=250)
chip.breathe(2, (0, 64, 255), period_ms=2000)
