"""What the firmware stands on in the simulator: the counterpart of controller/platform/."""

import random
from dataclasses import dataclass, field
from typing import Any

from lumabus.boardfile import Config
from lumabus.fakes import I2C, SPI, Clock, Pin
from lumabus.paths import expose_firmware
from lumabus.sim.circuit import Circuit
from lumabus.sim.link import Link


class Watchdog:
    def __init__(self, clock: Clock) -> None:
        self.timeout_ms = 0  # 0 while it is stopped
        self.starved = 0  # how often it has reset the board
        self._clock = clock
        self._fed_ns = 0

    def start(self, ms: int) -> None:
        self.timeout_ms, self._fed_ns = ms, self._clock()

    def feed(self) -> None:
        if not self.expired():  # A real one would have fired already.
            self._fed_ns = self._clock()

    def expired(self) -> bool:
        return 0 < self.timeout_ms * 1_000_000 < self._clock() - self._fed_ns


@dataclass
class Runtime:
    circuit: Circuit
    clock: Clock
    watchdog: Watchdog
    all_links: list[Link]
    root: str
    start_ms: int
    plain_pins: bool
    cause: str = "power"
    handover: bytes | None = None
    # Eight decimal digits. OLA tells boards apart by them.
    serial: bytes = field(default_factory=lambda: bytes.fromhex(f"{random.randrange(10**8):08}"))

    name = "simulator"

    def ticks_ms(self) -> int:
        return (self.start_ms + self.clock() // 1_000_000) % (1 << 29)

    def idle(self) -> None:
        self.clock.advance(1)

    def output(self, pin: int, level: int) -> Pin:
        output = self.circuit.pins.setdefault(pin, Pin())
        output.value(level)
        return output

    def input(self, pin: int) -> Pin:
        return self.circuit.pins.setdefault(pin, Pin(value=1))

    def spi(self, id: int, baudrate: int, sck: int, mosi: int, miso: int | None) -> SPI:
        spi = SPI(self.circuit.buses[sck]) if sck in self.circuit.buses else self.circuit.spi
        spi.init(baudrate)
        return spi

    def i2c(self, id: int, scl: int, sda: int) -> I2C:
        return self.circuit.i2c

    def framer(self, bus: Config) -> object:
        """Viper and PIO need the real chip. The portable framers send the same frames."""
        expose_firmware()
        from controller.platform.framers import ready_framer

        return ready_framer(self, bus | {"framer": "pins" if self.plain_pins else "spi"})

    def links(self, config: Config | None) -> list[Any]:
        return list(self.all_links)

    def claim_drive(self) -> None:
        """The storage folder is always the firmware's to write."""

    def start_watchdog(self, ms: int) -> None:
        self.watchdog.start(ms)

    def feed_watchdog(self) -> None:
        self.watchdog.feed()

    def reset_cause(self) -> str:
        return self.cause

    def serial_number(self) -> bytes:
        return self.serial

    def heap_free(self) -> int:
        return 0  # CPython has no figure to give

    def close(self, handover: bytes) -> None:
        self.watchdog.start(0)
        self.handover = bytes(handover)
