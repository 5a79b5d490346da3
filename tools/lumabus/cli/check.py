"""`lumabus check`: the power budget, and a walk through every output."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import click

from lumabus import boardfile
from lumabus.budget import budget
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import print_events, say, warn
from lumabus.cli.run import perform
from lumabus.client import Lumabus
from lumabus.errors import InputError, LumabusError
from lumabus.paths import expose_firmware

_COLORS = ("red", "green", "blue")
_TEST_MA = 5


class _Output(NamedTuple):
    label: str
    on: str
    off: str


@click.command()
@click.option(
    "-b",
    "--board",
    metavar="BOARD",
    help="Your board file, or a shipped board.  [default: the shipped one that the board names]",
)
@click.option("--budget-only", is_flag=True, help="Print the budget and stop. Needs no board.")
@click.option("--pixels", metavar="PIXELS", help="Walk only these, such as 8-15 or a zone.")
@click.option(
    "--step",
    type=click.IntRange(0, 60_000),
    default=300,
    show_default=True,
    metavar="MS",
    help="How long each output stays lit.",
)
@click.option("--manual", is_flag=True, help="Wait for Enter at each output instead.")
@link_options
def check(
    board: str | None,
    budget_only: bool,
    pixels: str | None,
    step: int,
    manual: bool,
    connect: Connect,
) -> None:
    """Print the power budget, then light each output in turn.

    \b
      lumabus check --board my_sign.toml --budget-only
      lumabus check --board my_sign.toml
      lumabus check --pixels reel1 --manual

    Watch for exactly one lamp at a time, in the colour printed. None means an open circuit or a
    wrong address, two mean a short or a repeated address, and a wrong colour means that `order` is
    wrong in the board file. The lights are left dark.
    """
    config = _print_budget(board or "pico") if board or budget_only else None
    if budget_only:
        return
    with connect() as lights:
        info = lights.info()
        if config is None and info.get("board") in boardfile.shipped():
            config = _print_budget(info["board"])
        wiring = list(_wiring(config)) if config else []
        if len(wiring) != lights.pixel_count:
            if board:
                raise InputError(
                    f"{board} has {len(wiring)} pixels, but the board has {lights.pixel_count}; "
                    "install it first with `lumabus flash`"
                )
            warn("This board has a board file of its own; give --board for its budget and pins.")
            wiring = []
        if lights.brightness() == 0:
            warn("The brightness is 0, so no pixel will light: `lumabus send brightness 100`.")
        outputs = list(_pixel_outputs(_choose(lights, pixels), wiring))
        if pixels is None:
            outputs += _other_outputs(info)
        _walk(lights, outputs, None if manual else step)
        say(f"walked through {len(outputs)} outputs")
        absent = [chip for chip, state in info.items() if state == "absent"]
        if absent and pixels is None:
            raise LumabusError(f"no answer from {' or '.join(absent)}; check power and wiring")


def _print_budget(board: str) -> boardfile.Config:
    config = boardfile.load(board)
    buses = budget(config)
    say(f"Budget of {board} at full white, in air at {config['light']['ambient_c']:g} C:")
    for number, bus in enumerate(buses, 1):
        heat = _against(bus.watts, bus.allowed_watts, ".2f", "W")
        say(f"  heat of each chip on bus {number} ({bus.chips} LV5239): {heat}")
    supply_ma = sum(bus.supply_ma for bus in buses)
    say(f"  LED supply: {_against(supply_ma, config['light']['supply_ma'], '.0f', 'mA')}")
    return config


def _against(wanted: float, allowed: float, style: str, unit: str) -> str:
    if not allowed:
        return f"{wanted:{style}} {unit}, with no limit set"
    text = f"{wanted:{style}} {unit} of {allowed:{style}} {unit} allowed"
    return text if wanted <= allowed else f"{text}; the limiter dims it to {allowed / wanted:.0%}"


def _wiring(config: boardfile.Config) -> Iterator[list[str]]:
    """Yield, for each pixel, where its red, green and blue are connected."""
    for number, bus in enumerate(config["lv5239"], 1):
        letters = ["RGB"[bus["order"].index(color)] for color in "RGB"]
        for address in bus["addresses"]:
            for led in range(1, 9):
                yield [f"bus {number}, address {address}, LED{letter}{led}" for letter in letters]


def _choose(lights: Lumabus, pixels: str | None) -> list[int]:
    expose_firmware()
    from controller.console import words as parse
    from controller.errors import Refused

    try:
        spans = parse.pixels((pixels or "all").lower(), lights.pixel_count, lights.zones())
    except Refused as error:
        raise InputError(f"--pixels: {error.args[1]}") from None
    return parse.each(spans)


def _pixel_outputs(pixels: list[int], wiring: list[list[str]]) -> Iterator[_Output]:
    for pixel in pixels:
        for index, color in enumerate(_COLORS):
            label = f"pixel {pixel} {color}" + (f": {wiring[pixel][index]}" if wiring else "")
            yield _Output(label, f"set {pixel} {color}", f"set {pixel} black")


def _other_outputs(info: dict[str, str]) -> Iterator[_Output]:
    if info.get("lp3933") == "ok":
        for group in (1, 2):
            for color in _COLORS:
                label = f"LP3933 {color[0].upper()}{group} {color}"
                yield _Output(label, f"lp3933 color {group} {color}", "lp3933 off")
        for bank in ("wled", "cled"):
            yield _Output(f"LP3933 {bank.upper()}", f"lp3933 {bank}_ma {_TEST_MA}", "lp3933 off")
    if info.get("lp8545") == "ok":
        for bit in range(6):
            yield _Output(f"LP8545 OUT{bit + 1}", f"lp8545 full_outputs {1 << bit}", "lp8545 off")


def _walk(lights: Lumabus, outputs: list[_Output], step_ms: int | None) -> None:
    lights.off()
    try:
        for output in outputs:
            lights.command(output.on)
            say(output.label)
            if step_ms is None:
                click.prompt("Enter for the next", "", show_default=False, err=True)
            else:
                perform(lights, step_ms)
            lights.command(output.off)
            print_events(lights)
    except BaseException:
        with suppress(LumabusError):  # the first fault is the one to report
            lights.off()
        raise
