"""The `lv5239` command: the settings of single chips."""

from controller import const
from controller.console import words
from controller.console.commands.light import layer_number
from controller.errors import Refused
from controller.light.places import OUTPUTS_PER_CHIP, Selection
from controller.light.places import numbers as numbers_in
from lv5239.chip import SETTINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from controller.console.parts import Parts

_REGISTERS = const(0x1E)
_FIRST_FULL_ON = const(0x03)
_FIRST_DUTY = const(0x06)
_CODE_MASK = const(0b111)
_MOST_LISTED = const(64)
_USAGES = {
    "registers": "CHIP registers",
    "reset": "all reset",
    "channel": "CHIPS channel N [DUTY]",
    "write": "CHIPS write REGISTER VALUE...",
}


def lv5239_help(parts: "Parts") -> "Iterator[str]":
    yield "CHIPS is like 3, 0-7 or all, counted from 0 in the order of the board file"
    for name in sorted(SETTINGS) if parts.output.chips else ():
        yield "%s: %s" % (name, " ".join("%g" % step for step in parts.output.chip(0).steps(name)))
    yield "full_on: 0-0xffffff, a bit for each channel to hold at 100%"
    yield "channel 0-23 [DUTY]: one output, 0-255"
    yield "write REGISTER VALUE...: registers from 00-1D on, in hexadecimal"
    yield "registers: 00h-1Dh as last sent"
    yield "reset: pulse RESET on every bus; CHIPS must be all"


def lv5239(parts: "Parts", given: "list[str]") -> "str | None":
    output = parts.output
    if not output.chips:
        raise Refused("chip", "lv5239 is not in the board file")
    numbers, name, values = _chips(given[0], output.chips), given[1], given[2:]
    if name not in SETTINGS and name != "full_on" and name not in _USAGES:
        raise Refused("unknown", "setting %s; see: help lv5239" % words.quoted(name))
    answer = None
    if name in SETTINGS and len(values) <= 1:
        answer = _setting(parts, numbers, name, *values)
    elif name == "full_on" and len(values) <= 1:
        answer = _full_on(parts, numbers, *values)
    elif name == "channel" and 1 <= len(values) <= 2:
        answer = _channel(parts, numbers, *values)
    elif name == "write" and len(values) >= 2:
        _write(parts, numbers, values)
    elif name == "registers" and not values and len(numbers) == 1:
        answer = " ".join("%02x" % byte for byte in output.chip(numbers[0]).registers)
    elif name == "reset" and not values and given[0] == "all":
        if not output.reset():
            raise Refused("chip", "the board file gives lv5239 no reset pin")
    else:
        raise Refused("syntax", "usage: lv5239 " + _USAGES.get(name, "CHIPS %s [VALUE]" % name))
    if answer is None:
        parts.lights.changed = True
    return answer


def _chips(text: str, count: int) -> "list[int]":
    numbers: list[int] = []
    for part in text.split(","):
        ends = (0, count - 1) if part == "all" else words.run_of(part, "chip", count)
        if ends is None:
            code = "unknown" if part[:1].isalpha() else "syntax"
            raise Refused(code, "chip %s is not N, N-M or all" % words.quoted(part))
        numbers.extend(numbers_in(*ends))
        if len(numbers) > count:
            raise Refused("limit", "this board has %d LV5239 chips" % count)
    return numbers


def _each_or_all(values: "list[str]") -> str:
    if len(set(values)) == 1:
        return values[0]
    if len(values) > _MOST_LISTED:
        raise Refused("limit", "these chips differ; read at most %d at a time" % _MOST_LISTED)
    return " ".join(values)


def _setting(
    parts: "Parts", numbers: "list[int]", name: str, value: "str | None" = None
) -> "str | None":
    chips = [parts.output.chip(number) for number in numbers]
    if value is None:
        return _each_or_all(["%g" % getattr(chip, name) for chip in chips])
    unit = name.split("_")[-1].replace("percent", "%")
    amount = words.number(value[: -len(unit)] if value.endswith(unit) else value, name)
    for chip in chips:  # buses may differ in RT, and a refusal must change none
        chip.code(name, amount)
    for chip in chips:
        setattr(chip, name, amount)
    parts.output.limiter.review()
    return None


def _full_on(parts: "Parts", numbers: "list[int]", value: "str | None" = None) -> "str | None":
    masks = list(parts.output.full_on)
    if value is None:
        return _each_or_all(["0x%06x" % masks[number] for number in numbers])
    mask = words.whole(value, "full_on", 0, 0xFFFFFF)
    for number in numbers:
        masks[number] = mask
    parts.output.set_full_on(masks)
    return None


def _channel(
    parts: "Parts", numbers: "list[int]", channel: str, duty: "str | None" = None
) -> "str | None":
    on_chip = words.whole(channel, "channel", 0, OUTPUTS_PER_CHIP - 1)
    if duty is not None:
        _set_output(parts, numbers, on_chip, words.level(duty, "duty"))
        return None
    lights = parts.lights
    places = [lights.places.of_output(OUTPUTS_PER_CHIP * number + on_chip) for number in numbers]
    return _each_or_all([str(lights.base.colors[at]) for at in places])


def _set_output(parts: "Parts", numbers: "list[int]", on_chip: int, duty: int) -> None:
    """As a lamp, so that brightness and the limiter apply."""
    outputs = [OUTPUTS_PER_CHIP * number + on_chip for number in numbers]
    lamps = Selection(parts.lights.places, [(output, output, True) for output in outputs])
    parts.lights.set(layer_number(parts, None), lamps.spans, duty)


def _write(parts: "Parts", numbers: "list[int]", texts: "list[str]") -> None:
    """Each register goes the way of its own setting, so no write can get past the limiter."""
    first, *values = [_hex_byte(text) for text in texts]
    if first >= _REGISTERS or len(values) > _REGISTERS:
        raise Refused("range", "write 1-%d values to a register in 00-1D" % _REGISTERS)
    writes = [((first + at) % _REGISTERS, value) for at, value in enumerate(values)]
    settings = [each for register, value in writes for each in _settings_in(register, value)]
    for name, amount in settings:
        _setting(parts, numbers, name, "%g" % amount)
    masks = list(parts.output.full_on)
    for register, value in writes:
        if register >= _FIRST_DUTY:
            _set_output(parts, numbers, register - _FIRST_DUTY, value)
        elif register >= _FIRST_FULL_ON:
            for number in numbers:
                masks[number] = _with_group(masks[number], register - _FIRST_FULL_ON, value)
    parts.output.set_full_on(masks)


def _hex_byte(text: str) -> int:
    """`1f` or `0x1f`."""
    digits = text[2:] if text.startswith("0x") else text
    if len(digits) > 2 or not words.is_hex(digits):
        raise Refused("syntax", "%s is not a byte in hexadecimal, 00-ff" % words.quoted(text))
    return int("0x" + digits, 16)


def _settings_in(register: int, value: int) -> "list[tuple[str, float]]":
    """What a value of 00h-02h says, as the driver's settings. Other registers have none."""
    found, rest = [], value
    for name, (address, shift, steps) in SETTINGS.items():
        code = value >> shift & _CODE_MASK
        if address == register and code < len(steps) and not name.endswith("_ma"):
            found.append((name, steps[code]))
            rest -= code << shift
    if rest and register < _FIRST_FULL_ON:
        raise Refused("range", "register %02Xh has no value %02Xh" % (register, value))
    return found


def _with_group(mask: int, group: int, bits: int) -> int:
    """A full-on register has a bit for each of one colour's eight outputs."""
    for led in range(8):
        channel = 3 * led + group
        mask = mask & ~(1 << channel) | (bits >> led & 1) << channel
    return mask
