"""`lumabus check`: the power budget, and a walk through every output."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import click

from lumabus import boardfile, extras, selection
from lumabus.budget import budget
from lumabus.cli.boards import caution, load_board
from lumabus.cli.options import Connect, link_options
from lumabus.cli.output import print_events, say, warn
from lumabus.cli.run import perform
from lumabus.cli.signals import tidy_endings
from lumabus.client import Lumabus
from lumabus.errors import InputError, LumabusError

_COLORS = ("red", "green", "blue")
_TEST_MA = 5


class _Output(NamedTuple):
    label: str
    on: str
    off: str


class _Pin(NamedTuple):
    label: str
    color: str


@click.command()
@click.option(
    "-b",
    "--board",
    metavar="BOARD",
    help="Your board file, or a shipped board.  [default: the shipped one that the board names]",
)
@click.option(
    "--budget-only",
    is_flag=True,
    help="Check the files, print the budget and stop. Needs no board.",
)
@click.option("--pixels", metavar="PIXELS", help="Walk only these, such as 8-15, a zone or lamps.")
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
    """Check a board file, print its power budget, then light each output in turn.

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
        if len(wiring) != 3 * lights.pixel_count:
            if board:
                raise InputError(
                    f"{board} has {len(wiring) // 3} pixels, but the board has "
                    f"{lights.pixel_count}; install it first with `lumabus flash`"
                )
            warn("This board has a board file of its own; give --board for its budget and pins.")
            wiring = []
        if lights.brightness() == 0:
            warn("The brightness is 0, so no pixel will light: `lumabus send brightness 100`.")
        outputs = list(_lv5239_outputs(_choose(lights, pixels), _lamp_names(lights), wiring))
        if pixels is None:
            outputs += _other_outputs(info)
        with tidy_endings():
            _walk(lights, outputs, None if manual else step)
        say(f"walked through {len(outputs)} outputs")
        absent = [chip for chip, state in info.items() if state == "absent"]
        if absent and pixels is None:
            raise LumabusError(f"no answer from {' or '.join(absent)}; check power and wiring")


def _print_budget(board: str) -> boardfile.Config:
    config = load_board(board)
    extras.checked_files(config, caution)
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


def _wiring(config: boardfile.Config) -> Iterator[_Pin]:
    """Yield each LV5239 output's pin, and the colour that is wired to it."""
    for number, bus in enumerate(config["lv5239"], 1):
        for address in bus["addresses"]:
            for led in range(1, 9):
                for letter, wired in zip("RGB", bus["order"], strict=True):
                    label = f"bus {number}, address {address}, LED{letter}{led}"
                    yield _Pin(label, _COLORS["RGB".index(wired)])


def _choose(lights: Lumabus, pixels: str | None) -> list[str]:
    try:
        return lights.places(pixels or "all")
    except InputError as error:
        raise InputError(f"--pixels: {error}") from None


def _lamp_names(lights: Lumabus) -> dict[int, str]:
    """Return the name of each output that has one: that of the smallest group which holds it."""
    lamps = lights.lamps()
    groups = {name: selection.expand(name, lights.pixel_count, {}, lamps) for name in lamps}
    largest_first = sorted(groups, key=lambda name: -len(groups[name]))
    return {selection.output_of(place): name for name in largest_first for place in groups[name]}


def _lv5239_outputs(
    places: list[str], names: dict[int, str], wiring: list[_Pin]
) -> Iterator[_Output]:
    def lamp(output: int, word: str) -> _Output:
        label = f"lamp {output}" + (f" {names[output]}" if output in names else "")
        pin = f": {wiring[output].label}" if wiring else ""
        return _Output(label + pin, f"set {word} on", f"set {word} off")

    for place in places:
        if place.startswith(selection.LAMP):
            yield lamp(selection.output_of(place), place)
            continue
        first = 3 * int(place)
        outputs = range(first, first + 3)
        if any(output in names for output in outputs):  # then these three are not a pixel
            # The 0 keeps a zone that is called ch4 from hiding output 4.
            yield from (lamp(output, f"{selection.LAMP}0{output}") for output in outputs)
            continue
        pins = {pin.color: f": {pin.label}" for pin in wiring[first : first + 3]}
        for color in _COLORS:
            label = f"pixel {place} {color}{pins.get(color, '')}"
            yield _Output(label, f"set {place} {color}", f"set {place} black")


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
