"""The Raspberry Pi Pico: an RP2040 with files in its flash, on the end of a USB cable."""

from collections.abc import Mapping
from pathlib import Path

from rp2040py.gpio_pin import GPIOPinState

from lumabus.emulator import firmware
from lumabus.emulator.base import Edge, EmulatedBoard
from lumabus.emulator.base import ExecError as ExecError
from lumabus.emulator.buses import I2cProbe, I2cTarget, I2cWire, SpiDevice, SpiWire
from lumabus.emulator.chip import Chip, Timing
from lumabus.emulator.drives import FatDrive, LittleFsDrive, contents
from lumabus.emulator.ports import UsbPort, functions
from lumabus.emulator.uart import UartPort
from lumabus.emulator.usb_host import UsbHost

_HURRY_NS = 200_000
_MICROPYTHON_DRIVE = slice(0xA0000, 0x200000)
_CIRCUITPYTHON_DRIVE = slice(0x100000, 0x200000)


class Pico(EmulatedBoard):
    """`files` is a folder, or maps paths to contents. `dtr` is how the host opens each port."""

    chip: Chip
    console: UsbPort
    usb: UsbHost

    def __init__(
        self,
        files: Mapping[str, bytes] | Path | None = None,
        uf2: Path | None = None,
        *,
        dtr: bool = True,
        timing: Timing = "exact",
    ) -> None:
        self.chip = Chip(uf2 or firmware.require())
        self.timing = timing
        flash = self.chip.rp2040.flash
        if b"Adafruit CircuitPython" in bytes(flash[: _CIRCUITPYTHON_DRIVE.start]):
            self._drive = FatDrive(flash[_CIRCUITPYTHON_DRIVE])
            self._hurry()
            self.chip.on_reset.append(self._hurry)
        else:
            self._drive = LittleFsDrive(flash[_MICROPYTHON_DRIVE], page=256)
        self._drive.format(contents(files))
        self.usb = UsbHost(self.chip)
        self.usb.on_configured = self._open_ports
        self.usb.on_lost = self._close_ports
        self._dtr = dtr
        self.console = UsbPort(self.chip, self.usb, dtr)
        self._ports = [self.console]

    @property
    def timing(self) -> Timing:
        """How the CPU's work takes time. It can be changed between any two calls.

        - "exact": each instruction takes its cycles.
        - "estimate": the same, with flash-cache misses charged. The cache starts empty.
        - "quick": about five times less work for the host. Pin edges are still timed exactly
          wherever they come close together, but the time between them is approximate.
        """
        return self.chip.timing

    @timing.setter
    def timing(self, timing: Timing) -> None:
        self.chip.timing = timing

    @property
    def ports(self) -> list[UsbPort]:
        """The USB serial ports, once enumerated. Each object outlives resets and replugging."""
        self.usb.wait()
        return [port for port in self._ports if port.function]

    def drive(self, pin: int, level: int | None) -> None:
        gpio = self.chip.rp2040.gpio[pin]
        if level is None:
            gpio.release_input()
        else:
            gpio.set_input_value(bool(level))

    def watch(self, pin: int, edge: Edge, idle: int = 0) -> None:
        clock = self.chip.clock
        low, high = GPIOPinState.LOW, GPIOPinState.HIGH

        def changed(state: GPIOPinState, before: GPIOPinState) -> None:
            if state is high:
                edge(1, int(clock.nanos))
            elif state is low:
                edge(0, int(clock.nanos))
            elif before is high or before is low:
                edge(idle, None)

        self.chip.rp2040.gpio[pin].add_listener(changed)
        self.chip.on_reset.append(lambda: edge(idle, None))

    def attach_spi(self, index: int, device: SpiDevice) -> None:
        SpiWire.of(self.chip, index).devices.append(device)

    def attach_i2c(self, index: int, target: I2cTarget, sda: int, scl: int) -> None:
        I2cWire(self.chip, index, target)
        probe = I2cProbe(target.answers, lambda level: self.drive(sda, level))
        self.watch(sda, probe.sda, idle=1)
        self.watch(scl, probe.scl, idle=1)

    def attach_uart(self, index: int, baudrate: int) -> UartPort:
        return UartPort(self.chip, index, baudrate)

    def _hurry(self) -> None:
        """CircuitPython spins for 1.2 s before it starts USB: half a minute of our time."""
        self.chip.rp2040.timer.hurry_ns = _HURRY_NS

    def _open_ports(self) -> None:
        for index, function in enumerate(functions(self.usb.configuration_descriptor)):
            if index == len(self._ports):
                self._ports.append(UsbPort(self.chip, self.usb, self._dtr))
            self._ports[index].open(function)

    def _close_ports(self) -> None:
        for port in self._ports:
            port.close()
