"""The SPI and I2C buses, which in rp2040py take no time and move no pins."""

from collections.abc import Callable

from lumabus.emulator.chip import Chip
from lumabus.emulator.pio import CYCLE_NS
from lumabus.models import LP8545Model

UNDRIVEN = 0xFF

SpiDevice = Callable[[int, float, float], int]
"""Given a byte, the time of its start and the time of a bit in ns, returns the byte in answer."""


class I2cTarget:
    """A model as an I2C master meets it, byte by byte. It takes a write whole, at its end."""

    def __init__(self, model: LP8545Model) -> None:
        self.after_stop: Callable[[], object] = lambda: None
        self._model = model
        self._written = bytearray()
        self._register = 0
        self._has_read = False

    def answers(self, address: int) -> bool:
        return address == self._model.ADDRESS and self._acknowledged(b"")

    def start(self, address: int) -> bool:
        self._deliver()  # a repeated START also ends a write
        self._has_read = False
        return self.answers(address)

    def write(self, byte: int) -> None:
        self._written.append(byte)

    def read(self) -> int:
        if self._has_read:  # a read's length is not known in advance, so each byte is its own read
            self._register += 1
            self._acknowledged(bytes([self._register]))
        self._has_read = True
        try:
            return self._model.read(1)[0]
        except OSError:
            return UNDRIVEN  # it went away after its ACK

    def stop(self) -> None:
        self._deliver()
        self.after_stop()

    def abandon(self) -> None:
        self._written.clear()

    def _deliver(self) -> None:
        if self._written:
            self._acknowledged(bytes(self._written))
            self._register = self._written[0] + len(self._written) - 1
            self._written.clear()

    def _acknowledged(self, data: bytes) -> bool:
        try:
            self._model.write(data)
        except OSError:
            return False
        return True


class SpiWire:
    """Gives each byte its time on the wire, then hands it to every device."""

    def __init__(self, chip: Chip, index: int) -> None:
        self.devices: list[SpiDevice] = []
        self._chip = chip
        self._block = chip.rp2040.spi[index]
        self._block.on_transmit = self
        self._alarm = chip.clock.create_alarm(self._end)
        self._sending = (0, 0.0, 0.0)
        chip.on_reset.append(self._alarm.cancel)

    @classmethod
    def of(cls, chip: Chip, index: int) -> "SpiWire":
        wire = chip.rp2040.spi[index].on_transmit
        return wire if isinstance(wire, cls) else cls(chip, index)

    def __call__(self, byte: int) -> None:
        block, chip = self._block, self._chip
        if block.spi_mode or block.data_bits != 8:
            raise RuntimeError(f"{block.name} must send 8 bits in mode 0 to these chips")
        chip.rp2040.clk_peri = chip.peripheral_hz
        bit_ns = 1e9 / block.clock_frequency
        self._sending = byte, chip.clock.nanos, bit_ns
        self._alarm.schedule(8 * bit_ns)

    def _end(self) -> None:
        self._block.complete_transmit(min(device(*self._sending) for device in self.devices))


class I2cWire:
    """Gives each byte its time on the wire."""

    def __init__(self, chip: Chip, index: int, target: I2cTarget) -> None:
        self._target = target
        self._then: Callable[[], None] = lambda: None
        self._alarm = chip.clock.create_alarm(lambda: self._then())
        block = self._block = chip.rp2040.i2c[index]
        block.on_connect = lambda address, _: self._later(
            lambda: block.complete_connect(target.start(address))
        )
        block.on_write_byte = self._write
        block.on_read_byte = lambda _: self._later(lambda: block.complete_read(target.read()))
        block.on_stop = self._stop
        chip.on_reset.append(self._alarm.cancel)

    def _later(self, then: Callable[[], None]) -> None:
        self._then = then
        self._alarm.schedule(
            9 * (self._block.scl_low_period + self._block.scl_high_period) * CYCLE_NS
        )

    def _write(self, byte: int) -> None:
        self._target.write(byte)
        self._later(lambda: self._block.complete_write(True))

    def _stop(self) -> None:
        self._target.stop()
        self._block.complete_stop()


class I2cProbe:
    """Answers a bit-banged address. The block cannot send an empty write, so scans use pins."""

    def __init__(self, answers: Callable[[int], bool], drive_sda: Callable[[bool], None]) -> None:
        self._answers = answers
        self._drive_sda = drive_sda
        self._sda = self._scl = 1
        self._bits: list[int] | None = None  # since the START

    def sda(self, level: int, _: int | None) -> None:
        if self._scl and level != self._sda:
            self._bits = None if level else []
        self._sda = level

    def scl(self, level: int, _: int | None) -> None:
        self._scl = level
        if level and self._bits is not None:
            self._bits.append(self._sda)
        elif self._bits is not None and len(self._bits) == 8:
            address = sum(bit << 6 - place for place, bit in enumerate(self._bits[:7]))
            self._drive_sda(not self._answers(address))
        else:
            self._drive_sda(True)
