"""A whole board: the firmware's main loop, its storage, its links and its chips."""

import contextlib
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

from lumabus import boardfile, stored, textfile
from lumabus.errors import BoardTimeoutError, InputError
from lumabus.fakes import Clock
from lumabus.install import CONFIG
from lumabus.ownership import APP_FOLDER
from lumabus.paths import expose_firmware
from lumabus.sim.circuit import Circuit
from lumabus.sim.link import Link
from lumabus.sim.runtime import Runtime, Watchdog
from lumabus.sim.trace import Trace

# What a busy pass of the main loop costs in virtual time.
_PASS_MS = 0.1
_BIT_MS = 0.00025
_LONGEST_GAP_NS = 500_000_000
_PATIENCE_MS = 5000
SHOWN_WITHIN_MS = 20  # long enough for any change to reach the chips


class WallClock(Clock):
    """Real time, from the one clock that is fine enough on Windows. Advancing it means waiting.

    A computer that stalls or sleeps is no hung board, so a long gap counts as a short one.
    """

    def __init__(self) -> None:
        self.ns = 0
        self._looked_ns = time.perf_counter_ns()
        self._lock = threading.Lock()  # a served board's models are read from another thread

    def __call__(self) -> int:
        with self._lock:
            before, self._looked_ns = self._looked_ns, time.perf_counter_ns()
            self.ns += min(self._looked_ns - before, _LONGEST_GAP_NS)
            return self.ns

    def advance(self, ms: float) -> None:
        time.sleep(ms / 1000)


class SimulatedBoard:
    """Nothing happens between calls: the firmware runs only inside `run`, `command` and the like.

    `storage` is the board's filesystem, a temporary folder by default. `start_ms` is the tick
    counter's first value. `pins` sends every edge through the plain-pin framers, which is slow;
    `vcd` does too, and records them. `spare_links` are added after those of the board file.
    """

    def __init__(
        self,
        board: boardfile.Board = "pico",
        *,
        storage: str | Path | None = None,
        start_ms: int = 0,
        pins: bool = False,
        vcd: str | Path | None = None,
        real_time: bool = False,
        spare_links: int = 0,
    ) -> None:
        self.config = config = boardfile.resolve(board)
        self.real_time = real_time
        self.clock = WallClock() if real_time else Clock()
        self.watchdog = Watchdog(self.clock)
        self.notes: list[str] = []  # the `# ` lines of the last command
        self.on_pass: list[Callable[[], object]] = []  # each is called after every pass
        extra = bool(config["links"]["usb"]) + bool(config["links"]["uart"]) + spare_links
        self.links = [Link(has_repl=index == 0) for index in range(1 + extra)]

        with contextlib.ExitStack() as cleanup:
            self.storage = Path(storage or cleanup.enter_context(tempfile.TemporaryDirectory()))
            self.storage.mkdir(parents=True, exist_ok=True)
            self._install()
            trace = Trace(Path(vcd), self.clock) if vcd else None
            if trace:
                cleanup.callback(trace.close)
            circuit = Circuit(config, self.clock, trace)
            self.buses = list(circuit.buses.values())
            self.lp3933, self.lp8545 = circuit.lp3933, circuit.lp8545
            self.runtime = Runtime(
                circuit=circuit,
                clock=self.clock,
                watchdog=self.watchdog,
                all_links=self.links,
                root=f"{self.storage}/",
                start_ms=start_ms,
                plain_pins=pins or bool(vcd),
            )
            self.reboot()
            self._cleanup = cleanup.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._cleanup.close()

    @property
    def received(self) -> bytearray:
        """Every byte from the console."""
        return self.links[0].received

    @property
    def events(self) -> list[str]:
        """The console's `! ` lines so far, without the mark."""
        return [line[2:] for line in self.links[0].lines if line.startswith("! ")]

    @property
    def handover(self) -> bytes | None:
        """What the firmware left for the REPL to read, once it has stopped."""
        return self.runtime.handover

    def duties(self) -> bytes:
        """Every LV5239 duty register, in the order of the board file."""
        return b"".join(bus.duties() for bus in self.buses)

    def pixel(self, index: int) -> tuple[int, ...]:
        """The duty registers behind one pixel: LEDR, LEDG and LEDB."""
        duties = self.duties()
        start = range(0, len(duties), 3)[index]
        return tuple(duties[start : start + 3])

    def lamp(self, name: str | int) -> int:
        """The duty register behind an output, or behind the first output of a lamp's name."""
        output = boardfile.lamp_outputs(self.config)[name][0] if isinstance(name, str) else name
        return self.duties()[output]

    @property
    def switches(self) -> dict[str, bool]:
        """Whether each input's switch is on."""
        return dict(self.runtime.circuit.switches)

    def switch(self, name: str, on: bool) -> None:
        """Move an input's switch. The board notices once it has run for the debounce time."""
        if name not in self.switches:
            known = ", ".join(self.switches) or "none"
            raise InputError(f"the board file has no input {name!r}; it has {known}")
        self.runtime.circuit.switches[name] = on

    def reboot(self, cause: str = "power") -> None:
        """Start the firmware afresh on the same storage. Only a power cut resets the chips."""
        expose_firmware()
        from controller.start import Firmware

        if cause == "power":
            self.runtime.circuit.power_cycle()
        self.watchdog.start(0)
        self.runtime.cause, self.runtime.handover = cause, None
        for link in self.links:
            link.pending.clear()
        with self._sleeping_on_our_clock():
            self.controller = Firmware(self.runtime, self.runtime.links)

    def send(self, data: bytes, link: int = 0) -> None:
        """Queue bytes for the board, without running it."""
        self.links[link].pending += data

    def run(self, ms: float) -> None:
        """Let time pass."""
        self.run_until(lambda: False, ms)

    def run_until(self, done: Callable[[], object], timeout_ms: float) -> bool:
        """Run until `done()` is true, and return whether that happened in time."""
        if not 0 <= timeout_ms < float("inf"):
            raise ValueError(f"cannot run for {timeout_ms} ms; it must be finite, and 0 or more")
        end_ns = self.clock() + timeout_ms * 1_000_000
        with self._sleeping_on_our_clock():
            while not done():
                if self.clock() >= end_ns:
                    return False
                self._pass()
        return True

    def settle(self) -> None:
        """Run until the board has taken all that was sent, and has shown it."""
        waiting = sum(len(link.pending) for link in self.links)
        if not self.run_until(
            lambda: not any(link.pending for link in self.links), _PATIENCE_MS + waiting
        ):
            raise BoardTimeoutError("the simulated board is not taking its input")
        self.run(SHOWN_WITHIN_MS)

    def command(self, line: str, link: int = 0) -> str:
        """Send one line and return the final `ok` or `err` line. The rest goes to `notes`."""
        port = self.links[link]
        if port.pending:
            self.settle()
        port.forget_partial_line()
        first = len(port.lines)

        def replies() -> list[str]:
            return [line for line in port.lines[first:] if line.partition(" ")[0] in ("ok", "err")]

        self.send(line.encode() + b"\n", link)
        if not self.run_until(replies, _PATIENCE_MS):
            raise BoardTimeoutError(f"no reply to {line[:60]!r}")
        self.notes = [line[2:] for line in port.lines[first:] if line.startswith("# ")]
        return replies()[0]

    def _install(self) -> None:
        """Unchecked, so that a fault in the app or a cue shows as it would on a board."""
        files = {
            CONFIG: boardfile.seal(self.config),
            **stored.image_files(self.config, check=False),
        }
        if app := self.config["app"]:
            files[f"{APP_FOLDER}/{Path(app).name}"] = textfile.read_python(app).encode()
        for path, data in files.items():
            (self.storage / path).parent.mkdir(exist_ok=True)
            (self.storage / path).write_bytes(data)

    def _pass(self) -> None:
        bits = sum(bus.bits for bus in self.buses)
        busy = False
        if self.controller.running:
            busy = self.controller.step()
            if not self.controller.running:
                self.controller.close()
        if not busy:
            self.runtime.idle()
        elif not self.real_time:
            self.clock.advance(_PASS_MS + _BIT_MS * (sum(bus.bits for bus in self.buses) - bits))
        if self.watchdog.expired():
            self.watchdog.starved += 1
            self.reboot("watchdog")
        for callback in self.on_pass:
            callback()

    def _sleeping_on_our_clock(self) -> contextlib.AbstractContextManager[object]:
        return contextlib.nullcontext() if self.real_time else self.clock.patch_sleep()
