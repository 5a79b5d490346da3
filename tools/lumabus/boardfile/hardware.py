"""Checks that the microcontroller can do what a board file asks of its pins and blocks."""

from lumabus.boardfile.keys import Config, child, refuse, show, spans
from lumabus.boardfile.mcus import MCUS


def check(config: Config) -> None:
    """Refuse what cannot be wired, and choose the framer for a bus that names none."""
    wiring = _Wiring(config["mcu"])
    for index, bus in enumerate(config["lv5239"]):
        key = f"lv5239[{index}]"
        _check_framer(key, bus, config)
        if bus["framer"] == "spi":
            wiring.block(key, bus, "spi", "spi", sclk="sck", sdata="mosi")
        wiring.pins(key, bus, "sclk", "sdata", "sden", "reset")
    if chip := config["lp3933"]:
        wiring.block("lp3933", chip, "spi", "spi", sck="sck", si="mosi", so="miso")
        wiring.pins("lp3933", chip, "sck", "si", "so", "ss", "nrst")
    if chip := config["lp8545"]:
        wiring.block("lp8545", chip, "i2c", "i2c", sda="sda", sclk="scl")
        wiring.pins("lp8545", chip, "sda", "sclk", "en", "fault")
    if uart := config["links"]["uart"]:
        wiring.block("links.uart", uart, "id", "uart", tx="tx", rx="rx")
        wiring.pins("links.uart", uart, "tx", "rx", "de")
    for name, switch in config["inputs"].items():
        wiring.pins(child("inputs", name), switch, "pin")
    if config["links"]["usb"] and not wiring.mcu.rp2:
        refuse("links.usb", "a second USB port needs an rp2040 or rp2350; use [links.uart]")


def _check_framer(key: str, bus: Config, config: Config) -> None:
    fastest = []
    if bus["sden"] is None:
        if config["runtime"] == "micropython":
            fastest.append("viper")
        if MCUS[config["mcu"]].rp2:
            fastest.append("pio")
    allowed = [*fastest, "pins", "spi"]
    framer = bus["framer"] = bus["framer"] or allowed[0]
    if framer not in allowed:
        mode = "2-wire bus" if bus["sden"] is None else "3-wire bus (one with sden)"
        refuse(
            f"{key}.framer",
            f"{show(framer)} cannot drive a {mode} on the {config['mcu']} "
            f"under {config['runtime']}; use one of {', '.join(map(show, allowed))}",
        )
    if framer == "spi" and bus["spi"] is None:
        refuse(f"{key}.spi", 'framer = "spi" needs the number of an SPI block')
    if framer != "spi" and bus["spi"] is not None:
        refuse(f"{key}.spi", 'this key is allowed only with framer = "spi"')
    if framer == "pins" and bus["bit_rate"] is not None:
        refuse(f"{key}.bit_rate", 'framer = "pins" has no bit rate; remove this key')


class _Wiring:
    """Hands out each pin and each bus block once."""

    _INPUTS = ("so", "fault", "rx", "pin")

    def __init__(self, name: str) -> None:
        self.name = name
        self.mcu = MCUS[name]
        self._owners: dict[str, str] = {}

    def block(self, parent: str, section: Config, name: str, kind: str, **signals: str) -> None:
        block, ids = section[name], self.mcu.blocks[kind]
        title = f"{kind.upper()} {show(block)}"
        if block not in ids:
            refuse(
                f"{parent}.{name}",
                f"{title} is not free on the {self.name}; use {' or '.join(map(str, ids))}",
            )
        self._claim(f"{parent}.{name}", title)
        for pin_name, signal in signals.items():
            route, pin = self.mcu.routes.get(f"{kind} {signal}"), section[pin_name]
            if route and pin in self.mcu.pins and not route(block, pin):
                allowed = spans(pin for pin in self.mcu.pins if route(block, pin))
                refuse(
                    f"{parent}.{pin_name}",
                    f"pin {pin} cannot be {signal.upper()} of {title}; use one of {allowed}",
                )

    def pins(self, parent: str, section: Config, *names: str) -> None:
        for name in names:
            key, pin = f"{parent}.{name}", section[name]
            if pin is None:
                continue
            allowed = self.mcu.pins if name in self._INPUTS else self.mcu.pins - self.mcu.input_only
            if pin not in allowed:
                refuse(key, f"{self._why_not(pin)}; use one of {spans(allowed)}")
            self._claim(key, f"pin {pin}")

    def _why_not(self, pin: int) -> str:
        if pin in self.mcu.taken:
            return f"pin {pin} of the {self.name} belongs to {self.mcu.taken[pin]}"
        if pin in self.mcu.input_only:
            return f"pin {pin} of the {self.name} is an input only"
        return f"the {self.name} has no pin {show(pin)}"

    def _claim(self, key: str, resource: str) -> None:
        if (owner := self._owners.setdefault(resource, key)) != key:
            refuse(key, f"{resource} is already used by {owner}; choose a free one")
