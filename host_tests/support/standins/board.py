"""A board on a virtual clock. The firmware has a thread, which runs only while the test waits."""

import os
import threading
from types import SimpleNamespace

from lumabus import boardfile
from lumabus.fakes import Clock, Pin
from lumabus.sim.circuit import Circuit

from .gpio import MCUS, Gpio
from .importer import Importer
from .serial import MS, BridgeConsole, Uart

_CAUSES = {"PWRON_RESET": 1, "HARD_RESET": 2, "WDT_RESET": 3, "DEEPSLEEP_RESET": 4, "SOFT_RESET": 5}
_RP2350_WATCHDOG = 0x400D8000


class StandIn:
    def __init__(self, config, folder, console=BridgeConsole, cause="PWRON_RESET"):
        self.config = config
        self.clock = Clock()
        self.circuit = Circuit(config, self.clock, None)
        self.console, self.uart = console(self), None
        self.interrupt_char = 3
        self.at_repl = False
        self.watchdog_ms = 0
        self.longest_wait_ms = 0  # between two looks at the clock
        self._fed_ns = self._looked_ns = self._check_ns = 0
        self._folder, self._cause = folder, cause
        self._terminal = self._error = None
        self._done = lambda: True
        self._turn, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._unplugged = False
        (folder / "board.cfg").write_bytes(boardfile.seal(config))
        self._thread = threading.Thread(target=self._main, daemon=True)
        self._thread.start()

    @property
    def ns(self):
        return self.clock.ns

    @property
    def starved(self):
        return 0 < self.watchdog_ms * MS < self.ns - self._fed_ns

    def duties(self):
        return b"".join(bus.duties() for bus in self.circuit.buses.values())

    def run(self, ms):
        end = self.ns + ms * MS
        self._resume(lambda: self.ns >= end)

    def run_until(self, done, timeout_ms=1000):
        end = self.ns + timeout_ms * MS
        self._resume(lambda: done() or self.ns >= end)
        assert done(), bytes(self.console.received)

    def unplug(self):
        self._unplugged = True
        self._turn.release()
        self._thread.join()

    def spend(self, ns):
        """Let time pass, on the firmware's thread."""
        self.clock.ns += ns
        if self.starved:
            self._error = AssertionError("the watchdog reset the board")
        if not self._unplugged and self.ns >= self._check_ns:
            self._check_ns = self.ns + 200_000
            if self._error or self._done():
                self._paused.release()
                self._turn.acquire()
        if self._unplugged:
            raise SystemExit

    def _resume(self, done):
        self._done = done
        self._turn.release()
        self._paused.acquire()
        if self._error:
            raise self._error

    def _main(self):
        self._turn.acquire()
        try:
            self._importer().load("main")
            self.at_repl = True
            while True:
                self.spend(10 * MS)
        except SystemExit:
            pass
        except Exception as error:
            self._error = error
            self._paused.release()

    def _importer(self):
        mcu = MCUS[self.config["mcu"]]
        edges = {}
        for wiring in self.config["lv5239"]:
            bus = self.circuit.buses[wiring["sclk"]]
            edges |= {wiring["sclk"]: bus.sclk, wiring["sdata"]: bus.sdata}
        gpio = Gpio(self, mcu, edges, xtensa=self.config["mcu"] in ("esp32", "esp32s3"))
        micropython = SimpleNamespace(
            viper=gpio.viper, const=int, kbd_intr=lambda char: setattr(self, "interrupt_char", char)
        )
        stream = SimpleNamespace(buffer=self.console)
        modules = {
            "gc": SimpleNamespace(collect=int, mem_free=lambda: 100_000),
            "machine": self._machine(mcu),
            "micropython": micropython,
            "os": self._os(mcu),
            "select": SimpleNamespace(POLLIN=1, POLLOUT=4, poll=lambda: _Poll(self.console)),
            "sys": SimpleNamespace(
                # Not "micropython", so that the portable twins of the viper modules are chosen.
                implementation=SimpleNamespace(
                    name="stand-in", version=(1, 25, 0), _machine=mcu.machine
                ),
                platform=mcu.platform,
                modules={},
                stdin=stream,
                stdout=stream,
            ),
            "time": SimpleNamespace(
                ticks_ms=self._ticks_ms,
                ticks_diff=lambda end, start: (end - start + 2**29) % 2**30 - 2**29,
                sleep_ms=lambda ms: self.spend(ms * 10**6),
                sleep=lambda seconds: self.spend(round(seconds * 1e9)),
            ),
        }
        names = gpio.names | {"micropython": micropython, "open": self._rooted(open)}
        importer = Importer(modules, names)
        importer.builtins["exec"] = lambda source, scope: (
            scope.update(__builtins__=importer.builtins),
            exec(source, scope),
        )
        return importer

    def _ticks_ms(self):
        self.longest_wait_ms = max(self.longest_wait_ms, (self.ns - self._looked_ns) / MS)
        self._looked_ns = self.ns
        self.spend(10_000)
        return (self.ns // MS - 300) % 2**30  # it wraps soon after power-on

    def _rooted(self, function):
        return lambda path, *more: function(f"{self._folder}{path}", *more)

    def _os(self, mcu):
        def dupterm(terminal):
            before, self._terminal = self._terminal, terminal
            return before

        def dupterm_notify(_):
            key = bytearray(1)
            while self._terminal and self._terminal.readinto(key):
                self.console.ring.append(key[0])

        names = ("stat", "listdir", "mkdir", "remove")
        return SimpleNamespace(
            **{name: self._rooted(getattr(os, name)) for name in names},
            **({"dupterm_notify": dupterm_notify} if mcu.platform == "esp32" else {}),
            rename=lambda old, new: os.rename(f"{self._folder}{old}", f"{self._folder}{new}"),
            dupterm=dupterm,
        )

    def _machine(self, mcu):
        def pin(number, mode=None, pull=None, value=None):
            wired = self.circuit.pins.setdefault(number, Pin())
            wired.init(value=value)
            return wired

        def spi(block, baudrate, *, sck, mosi, miso):
            self.circuit.spi.init(baudrate)
            return self.circuit.spi

        def i2c(block, *, scl, sda, freq, timeout):
            assert mcu.platform != "esp32" or timeout >= 20_000, "that may be no whole tick"
            self.circuit.i2c.freq = freq
            return self.circuit.i2c

        def uart(block, *, tx, rx, **settings):
            assert block, "the buffer of UART 0 is fixed"
            self.uart = Uart(self, **settings)
            return self.uart

        def feed():
            self._fed_ns = self.ns

        def watchdog(timeout):
            # ESP-IDF's last stage counts 4 for each millisecond, in 32 bits.
            assert 0 < timeout < (2**30 if mcu.platform == "esp32" else 16778)
            self.watchdog_ms = timeout
            feed()
            return SimpleNamespace(feed=feed)

        vars(pin).update(IN=Pin.IN, OUT=Pin.OUT, PULL_UP=Pin.PULL_UP)
        return SimpleNamespace(
            **_CAUSES,
            Pin=pin,
            SPI=spi,
            I2C=i2c,
            UART=uart,
            WDT=watchdog,
            mem32=_Rp2350Watchdog(self),
            freq=lambda: mcu.cpu_hz,
            idle=lambda: self.spend(400_000),
            reset_cause=lambda: _CAUSES.get(self._cause, 0),
            unique_id=lambda: b"\x24\x0a\xc4\x00\x00\x01",
        )


class _Poll:
    """The ESP32's `mp_hal_stdio_poll` always reports room for a write."""

    def __init__(self, console):
        self._console = console

    def register(self, stream, events):
        self._events = events

    def ipoll(self, timeout):
        if timeout and not self._console.ring:
            self._console.board.spend(timeout * MS)
        return [(None, self._events)] if self._events == 4 or self._console.ring else []


class _Rp2350Watchdog:
    """The only registers that `machine.mem32` may touch."""

    def __init__(self, board):
        self._board = board

    def __getitem__(self, address):
        return {_RP2350_WATCHDOG + 0x1C: 0x6AB73121}[address]  # SCRATCH4, after a time-out

    def __setitem__(self, address, value):
        assert (address, value) == (_RP2350_WATCHDOG + 0x3000, 1 << 30)  # clear CTRL.ENABLE
        self._board.watchdog_ms = 0
