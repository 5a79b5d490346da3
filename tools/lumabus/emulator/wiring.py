"""Connects chip models to the Pico's pins and buses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rp2040py.gpio_pin import GPIOPinState

from lumabus.emulator.chip import Chip
from lumabus.emulator.pico import Pico
from lumabus.emulator.uart import UartPort
from lumabus.models import LP3933Model, LP8545Model, LV5239Bus

_LP8545_ADDRESS = 0x2C
_UNDRIVEN = 0xFF
_FAULT_LOOK_NS = 500_000


@dataclass
class Board:
    """The models on a board, and the host's end of its UART."""

    buses: list[LV5239Bus] = field(default_factory=list)
    lp3933: LP3933Model | None = None
    lp8545: LP8545Model | None = None
    uart: UartPort | None = None


def attach_board(pico: Pico, config: Mapping[str, Any]) -> Board:
    """Wire up a fresh model for everything in a compiled board configuration."""
    board = Board()
    for bus in config["lv5239"]:
        spi = bus["spi"] if bus["framer"] == "spi" else None
        model = LV5239Bus(
            bus["addresses"], three_wire=bus["sden"] is not None, hold_from_rise=spi is not None
        )
        attach_lv5239(pico, model, bus["sclk"], bus["sdata"], bus["reset"], bus["sden"], spi=spi)
        board.buses.append(model)
    if pins := config["lp3933"]:
        board.lp3933 = LP3933Model(lambda: pico.ns)
        attach_lp3933(pico, board.lp3933, pins["spi"], pins["ss"], pins["nrst"])
    if pins := config["lp8545"]:
        board.lp8545 = LP8545Model(lambda: pico.ns)
        attach_lp8545(pico, board.lp8545, pins["i2c"], pins["en"], pins["fault"])
    if uart := config["links"]["uart"]:
        board.uart = attach_uart(pico, uart["id"], uart["baudrate"])
    return board


def watch(pico: Pico, pin: int, edge: Callable[[int, int | None], object], idle: int = 0) -> None:
    """Call `edge(level, ns)` when the pin changes.

    A pin that is not driven drifts to `idle`, at no particular time: `ns` is None then.
    """
    clock = pico.chip.clock
    low, high = GPIOPinState.LOW, GPIOPinState.HIGH

    def changed(state: GPIOPinState, before: GPIOPinState) -> None:
        if state is high:
            edge(1, int(clock.nanos))
        elif state is low:
            edge(0, int(clock.nanos))
        elif before is high or before is low:
            edge(idle, None)

    pico.chip.rp2040.gpio[pin].add_listener(changed)
    pico.chip.on_reset.append(lambda: edge(idle, None))


def attach_lv5239(
    pico: Pico,
    bus: LV5239Bus,
    sclk: int = 2,
    sdata: int = 3,
    reset: int | None = None,
    sden: int | None = None,
    *,
    spi: int | None = None,
) -> None:
    """Give `spi` if that SPI block drives SCLK and SDATA: in rp2040py it moves no pins."""

    def clock_out(byte: int, start: float, bit_ns: float) -> int:
        for bit in range(8):
            bus.sdata(byte >> 7 - bit & 1, round(start + bit * bit_ns))
            bus.sclk(1, round(start + (bit + 0.5) * bit_ns))
            bus.sclk(0, round(start + (bit + 1) * bit_ns))
        return _UNDRIVEN

    for pin, edge in (sclk, bus.sclk), (sdata, bus.sdata), (reset, bus.reset), (sden, bus.sden):
        if pin is not None:
            watch(pico, pin, edge)
    if spi is not None:
        _SpiWire.of(pico.chip, spi).devices.append(clock_out)


def attach_lp3933(
    pico: Pico, model: LP3933Model, spi: int = 0, ss: int = 17, nrst: int | None = 20
) -> None:
    watch(pico, ss, lambda level, _: model.ss(level), idle=1)
    if nrst is not None:
        model.nrst(0)
        watch(pico, nrst, lambda level, _: model.nrst(level))
    _SpiWire.of(pico.chip, spi).devices.append(lambda byte, *_: model.transfer(byte))


def attach_lp8545(
    pico: Pico, model: LP8545Model, i2c: int = 0, en: int | None = 10, fault: int | None = 11
) -> None:
    def look_at_fault() -> None:
        pico.chip.rp2040.gpio[fault].set_input_value(model.fault_pin)
        alarm.schedule(_FAULT_LOOK_NS)

    _I2cWire(pico.chip, i2c, model, after=None if fault is None else look_at_fault)
    model.en(1 if en is None else 0)
    if en is not None:
        watch(pico, en, lambda level, _: model.en(level))
    if fault is not None:
        alarm = pico.chip.clock.create_alarm(look_at_fault)
        look_at_fault()


def attach_uart(pico: Pico, index: int, baudrate: int) -> UartPort:
    return UartPort(pico.chip, index, baudrate)


class _SpiWire:
    """Gives each byte its time on the wire, then hands it to every device."""

    def __init__(self, chip: Chip, index: int) -> None:
        self.devices: list[Callable[[int, float, float], int]] = []  # (byte, start, ns a bit)
        self._chip = chip
        self._block = chip.rp2040.spi[index]
        self._block.on_transmit = self
        self._alarm = chip.clock.create_alarm(self._end)
        self._sending = (0, 0.0, 0.0)
        chip.on_reset.append(self._alarm.cancel)

    @classmethod
    def of(cls, chip: Chip, index: int) -> "_SpiWire":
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


class _I2cWire:
    """Gives each byte its time on the wire. The model takes a write whole, at its end."""

    def __init__(
        self, chip: Chip, index: int, model: LP8545Model, after: Callable[[], None] | None
    ) -> None:
        self._model = model
        self._after = after
        self._written = bytearray()
        self._register = 0
        self._then: Callable[[], None] = lambda: None
        self._alarm = chip.clock.create_alarm(lambda: self._then())
        block = self._block = chip.rp2040.i2c[index]
        block.on_connect = lambda address, _: self._later(lambda: self._connect(address))
        block.on_write_byte = self._write
        block.on_read_byte = lambda more: self._later(lambda: self._read(more))
        block.on_stop = self._stop
        chip.on_reset += [self._alarm.cancel, self._written.clear]

    def _later(self, then: Callable[[], None]) -> None:
        self._then = then
        self._alarm.schedule(9 * (self._block.scl_low_period + self._block.scl_high_period) * 8)

    def _connect(self, address: int) -> None:
        self._deliver()  # a repeated START also ends a write
        self._block.complete_connect(address == _LP8545_ADDRESS and self._acknowledged(b""))

    def _write(self, byte: int) -> None:
        self._written.append(byte)
        self._later(lambda: self._block.complete_write(True))

    def _read(self, more: bool) -> None:
        try:
            byte = self._model.read(1)[0]
        except OSError:
            byte = _UNDRIVEN  # it went away after its ACK
        if more:  # the length of a read is not known in advance, so each byte is one of its own
            self._register += 1
            self._acknowledged(bytes([self._register]))
        self._block.complete_read(byte)

    def _stop(self) -> None:
        self._deliver()
        self._block.complete_stop()
        if self._after:
            self._after()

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
