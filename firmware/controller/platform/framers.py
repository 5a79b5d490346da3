"""The framers that every runtime has, because they take ready pins and buses."""

import lv5239

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def ready_framer(runtime: "Any", bus: "dict[str, Any]") -> "Any":
    """The "spi" or "pins" framer of a board file's bus."""
    sden = None if bus["sden"] is None else runtime.output(bus["sden"], 0)
    if bus["framer"] == "spi":
        rate = bus["bit_rate"] or 4_000_000
        spi = runtime.spi(bus["spi"], rate, bus["sclk"], bus["sdata"], None)
        if sden is None:
            return lv5239.SpiTwoWire(spi, bit_rate=rate)
        return lv5239.SpiThreeWire(spi, sden, bit_rate=rate)
    sclk, sdata = runtime.output(bus["sclk"], 0), runtime.output(bus["sdata"], 0)
    return (
        lv5239.PinTwoWire(sclk, sdata) if sden is None else lv5239.PinThreeWire(sclk, sdata, sden)
    )
