"""Turns a colour and the times of a blink into the registers of an LP3933's RGB group."""

from lp3933 import OUTPUTS, whole
from regfield import const, is_within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from lp3933 import LP3933

_RGB_CONTROL = const(0x00)
_SLOPE_SHIFT = const(4)  # in a SLOPE/DUTY register
_SLOPE_STEP_MS = const(62)
_SLOWEST_SLOPE = const(15)
_FULL_DUTY = const(15)


def color(chip: "LP3933", group: int, color: "Any") -> None:
    _store(chip, group, color, 0, 0)
    chip.sync()


def blink(
    chip: "LP3933", group: int, color: "Any", period_ms: float, on_ms: "Any", slope_ms: float
) -> None:
    field = chip.field("period_ms")
    period_ms = field.decode(field.encode(period_ms))
    step = period_ms / 16
    on_ms = period_ms / 2 if on_ms is None else _time("on_ms", on_ms, step, period_ms - step)
    on_16ths = int(on_ms / step + 0.5)
    longest_ms = step * min(on_16ths, 16 - on_16ths)
    _store(chip, group, color, on_16ths, min(_time("slope_ms", slope_ms, 0, 1000), longest_ms))
    chip.put(field, period_ms)


def _store(chip: "LP3933", group: int, color: "Any", on_16ths: int, slope_ms: float) -> None:
    if type(group) is not int or group not in (1, 2):
        raise ValueError("group must be 1 or 2")
    if not isinstance(color, (tuple, list)) or len(color) != 3:
        color = whole("color", color, 0xFFFFFF).to_bytes(3, "big")
    duties = [round(whole("color", level, 255) * _FULL_DUTY / 255) for level in color]
    for letter, duty in zip("rgb", duties):
        output = letter + str(group)
        on_off, slope_duty, bit = OUTPUTS[output]
        # A slope's time shrinks with the duty, so a dimmer output needs a slower code.
        slope = int(slope_ms * _FULL_DUTY / _SLOPE_STEP_MS / (duty or _FULL_DUTY))
        chip.wanted[on_off] = on_16ths  # ON is at the start of the cycle, and this is OFF
        chip.wanted[slope_duty] = min(slope, _SLOWEST_SLOPE) << _SLOPE_SHIFT | duty
        chip.wanted[_RGB_CONTROL] &= ~(1 << bit)
        if duty:
            chip.let_out(output)


def _time(name: str, ms: float, low: float, high: float) -> float:
    if not is_within(ms, low, high):
        raise ValueError("%s must be %g-%g ms" % (name, low, high))
    return ms
