"""The first board file and cue of a new project."""

from lumabus import boardfile
from lumabus.boardfile import Config
from lumabus.boardfile.names import PIXELS_PER_CHIP
from lumabus.errors import InputError

BOARD_FILE = "board.toml"
CUE = "attract.txt"

_CHIPS_ON_A_BUS = 32
# SCLK and SDATA of the buses after the first, clear of the strapping pins.
_RP2_PINS = ((6, 7), (12, 13), (14, 15))
_MORE_PINS = {
    "rp2040": _RP2_PINS,
    "rp2350": _RP2_PINS,
    "esp32": ((32, 33), (21, 22), (18, 23)),
    "esp32s3": ((7, 15), (16, 8), (9, 10)),
    "esp32c3": ((6, 7), (0, 1)),
}

_TOP = """\
# What is fitted, and on which pins (GPIO numbers). The Lumabus manual explains every key.
format = 1
name = "{name}"
mcu = "{mcu}"
runtime = "{runtime}"
watchdog_ms = 4000  # resets a board that has hung

files = ["{cue}"]  # cues and shows, installed with the firmware
start = "play attract layer=0 loop=forever"  # a console line, run at power-on; `off` ends it

[light]
gamma = 2.2  # looks even to the eye
supply_ma = 2000  # what your LED supply can give; brighter pictures are dimmed to fit
"""

_USB = """
[links]
usb = true  # a second, faster serial port for frames
"""

_BUS = """
[[lv5239]]
framer = "{framer}"
sclk = {sclk}
sdata = {sdata}
{reset}addresses = "{addresses}"  # as each chip's address pins are wired; a chip has 8 pixels
order = "RGB"  # the colours on LEDR, LEDG and LEDB
rt_kohm = 30  # the resistor on RT1
v_out = 1.0  # the LED supply less the LEDs' forward voltage; the heat limit depends on it
"""

_NAMES = """
[zones]  # names for pixels
left = "0-{left_end}"
right = "{last}-{right_end}"  # a range may run downwards, which reverses an effect

# [lamps]  # names for single-colour lamps, by output: 24 on each chip
# spin = "0"

# [inputs.door]  # a switch from this pin to ground
# pin = {spare_pin}
# on = "fill red layer=3"
# off = "clear 3"
"""

_CUE = """\
# A cue: console lines, with waits between them. `lumabus send help` lists the commands.
effect rainbow all period=3s
wait 6s
stop
fill black
effect comet left color=gold
effect comet right color=gold
wait 4s
stop
fill teal fade=1s
wait 2s
"""
_SPARE_PIN = {"rp2040": 22, "rp2350": 22, "esp32": 4, "esp32s3": 21, "esp32c3": 10}


def files(board: str, chips: int, name: str) -> dict[str, str]:
    """Return the text of each file, with the processor and the pins of a shipped board."""
    model = boardfile.load(board)
    pixels = PIXELS_PER_CHIP * chips
    parts = [
        _TOP.format(name=name, mcu=model["mcu"], runtime=model["runtime"], cue=CUE),
        _USB if model["links"]["usb"] else "",
        *_buses(model, chips),
        _NAMES.format(
            left_end=pixels // 2 - 1,
            right_end=pixels // 2,
            last=pixels - 1,
            spare_pin=_SPARE_PIN[model["mcu"]],
        ),
    ]
    return {BOARD_FILE: "".join(parts), CUE: _CUE}


def _buses(model: Config, chips: int) -> list[str]:
    first = model["lv5239"][0]
    pins = [(first["sclk"], first["sdata"]), *_MORE_PINS[model["mcu"]]]
    most = _CHIPS_ON_A_BUS * len(pins)
    if not 1 <= chips <= most:
        raise InputError(f"{model['name']} takes 1 to {most} chips, not {chips}")
    buses: list[str] = []
    for left, (sclk, sdata) in zip(range(chips, 0, -_CHIPS_ON_A_BUS), pins, strict=False):
        last = min(left, _CHIPS_ON_A_BUS) - 1
        reset = "" if buses else f"reset = {first['reset']}  # remove this if it is not wired\n"
        addresses = f"0-{last}" if last else "0"
        buses.append(
            _BUS.format(
                framer=first["framer"], sclk=sclk, sdata=sdata, reset=reset, addresses=addresses
            )
        )
    return buses
