"""Commands for the settings of single chips."""

from controller.console import words as parse
from controller.errors import Refused
from lv5239.chip import SETTINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from controller.loop import Controller

_USAGES = {"registers": "CHIP registers", "reset": "all reset", "channel": "CHIPS channel N [DUTY]"}


def _pass_on(board: "Controller", kind: str, words: "list[str]") -> "Any":
    if kind not in board.chips:
        raise Refused("chip", kind + " is not in the board file")
    return board.chips[kind].command(words)


def lp3933(board: "Controller", words: "list[str]") -> "Any":
    return _pass_on(board, "lp3933", words)


def lp8545(board: "Controller", words: "list[str]") -> "Any":
    return _pass_on(board, "lp8545", words)


def lv5239_help(board: "Controller") -> "Iterator[str]":
    yield "CHIPS is like 3, 0-7 or all, counted from 0 in the order of the board file"
    for name in sorted(SETTINGS) if board.output.chips else ():
        yield "%s: %s" % (name, " ".join("%g" % step for step in board.output.chip(0).steps(name)))
    yield "full_on: 0-0xffffff, a bit for each channel to hold at 100%"
    yield "channel 0-23 [DUTY]: one output, 0-255"
    yield "registers: 00h-1Dh as last sent"
    yield "reset: pulse RESET on every bus; CHIPS must be all"


def lv5239(
    board: "Controller",
    chips: str,
    name: str,
    value: "str | None" = None,
    duty: "str | None" = None,
) -> "str | None":
    output = board.output
    if not output.chips:
        raise Refused("chip", "lv5239 is not in the board file")
    spans = parse.pixels(chips, output.chips, {}, "chip")
    if parse.total(spans) > output.chips:
        raise Refused("limit", "this board has %d LV5239 chips" % output.chips)
    numbers = parse.each(spans)
    if name not in SETTINGS and name != "full_on" and name not in _USAGES:
        raise Refused("unknown", "setting %s; see: help lv5239" % parse.quoted(name))
    if name == "channel" and value:
        return _channel(board, numbers, parse.whole(value, "channel", 0, 23), duty)
    if name == "registers" and not value and len(numbers) == 1:
        return " ".join("%02x" % byte for byte in output.chip(numbers[0]).registers)
    if name == "reset" and not value and chips == "all":
        if not output.reset():
            raise Refused("chip", "the board file gives lv5239 no reset pin")
    elif name == "full_on" and not duty:
        masks = list(output.full_on)
        if not value:
            return _each_or_all(["0x%06x" % masks[number] for number in numbers])
        mask = parse.whole(value, name, 0, 0xFFFFFF)
        for number in numbers:
            masks[number] = mask
        output.set_full_on(masks)
    elif name in SETTINGS and not duty:
        targets = [output.chip(number) for number in numbers]
        if not value:
            return _each_or_all(["%g" % getattr(chip, name) for chip in targets])
        amount = parse.number(value, name)
        for chip in targets:  # buses may differ in RT, and a refusal must change none
            chip.code(name, amount)
        for chip in targets:
            setattr(chip, name, amount)
        output.limiter.review()
    else:
        raise Refused("syntax", "usage: lv5239 " + _USAGES.get(name, "CHIPS %s [VALUE]" % name))
    board.canvas.changed = True
    return None


def _each_or_all(values: "list[str]") -> str:
    if len(set(values)) == 1:
        return values[0]
    if len(values) > 64:
        raise Refused("limit", "these chips differ; read at most 64 at a time")
    return " ".join(values)


def _channel(
    board: "Controller", numbers: "list[int]", channel: int, duty: "str | None"
) -> "str | None":
    """One output, by way of the canvas, so that brightness and the limiter apply."""
    colors = board.canvas.colors
    places = [board.output.place(number, channel) for number in numbers]
    if not duty:
        return _each_or_all([str(colors[at]) for at in places])
    level = parse.whole(duty, "duty", 0, 255)
    for at in places:
        pixel = at // 3
        colors[at] = level
        rgb = colors[3 * pixel] << 16 | colors[3 * pixel + 1] << 8 | colors[3 * pixel + 2]
        board.canvas.set([pixel, pixel + 1], rgb, 0)
    return None
