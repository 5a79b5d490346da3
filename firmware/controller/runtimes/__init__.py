"""What differs between runtimes and chips: pins, buses, the clock, links and the watchdog."""

import sys
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    from ..links import Link

    class Runtime(Protocol):
        name: str
        root: str  # the folder of board.cfg, ending in "/"

        @property
        def ticks_ms(self) -> Callable[[], Any]: ...
        def idle(self) -> None: ...
        def output(self, pin: int, level: int) -> Any: ...
        def input(self, pin: int) -> Any: ...
        def spi(self, id: int, baudrate: int, sck: int, mosi: int, miso: int | None) -> Any: ...
        def i2c(self, id: int, scl: int, sda: int) -> Any: ...
        def framer(self, bus: dict[str, Any]) -> Any: ...
        def links(self, config: dict[str, Any] | None) -> list[Link]: ...
        def start_watchdog(self, timeout_ms: int) -> None: ...
        def feed_watchdog(self) -> None: ...
        def reset_cause(self) -> str: ...
        def serial_number(self) -> bytes: ...
        def heap_free(self) -> int: ...
        def close(self, handover: bytes) -> None: ...


def enttec_serial(unique_id: "bytes | bytearray") -> bytes:
    """Eight decimal digits, two to a byte and lowest first, as an Enttec widget has."""
    return int("%d" % (crc32(unique_id) % 100_000_000), 16).to_bytes(4, "little")


def start() -> None:
    """Run the firmware on this board."""
    from ..loop import Controller

    runtime: Runtime
    if sys.implementation.name == "circuitpython":
        from .circuitpython import CircuitPython

        runtime = CircuitPython()
    elif sys.platform == "esp32":
        from .esp32 import Esp32

        runtime = Esp32()
    else:
        from .rp2 import Rp2

        runtime = Rp2()
    Controller(runtime).run()
