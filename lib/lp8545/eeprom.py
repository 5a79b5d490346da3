"""The fields of the LP8545's A0h-A7h, which the driver imports at the first use of one."""

from regfield import Field, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What a field depends on comes before it, since a board file is applied in this order.
TABLE = """
current_resistor A4 5
current_code A0 7:0 0-255
current_ma A0 7:0 0-30 mA
boost_khz A1 7:6 156|312|625|1250 kHz
detect_led_faults A1 5
temp_limit_c A1 4:3 off|110|120|130 C
slope_ms A1 2:0 0|50|75|100|150|200|300|500 ms
adapt_light_load A2 7
adapt_slowly A2 6
advanced_slope A2 5
external_fet A2 4
adaptive_boost A2 3
boost A2 2
boost_limit_a A2 1:0 0.9|1.4|2|2.5 A
uvlo_v A3 7:6 off|2.7|5.4|8.1 V
phase_shift A3 5
pwm_clock_mhz A4 7:6 5|10|20|40 MHz
pwm_hz A3 4:0 601-19232 Hz
pwm_bits A3 4:0 8-13/5 bits
led_fault_v A4 4:3 2.3|3.3|4.3|5.3 V
headroom_mv A4 2:0 125-1000 mV
vsync A5 7
dither_bits A5 6:5 0-3 bits
boost_v A5 4:0 10-40/30 V
pll_count A6 15:3 0-8191
vsync_hz A6 15:3 58-55000 Hz
frequency_resistor A7 2
hysteresis_bits A7 1:0 off|11|10|8 bits
"""
# The datasheet's frequency table. Each PWM_FREQ code's entry, plus one, is its frequency on the
# 5 MHz clock in units of 601/8 Hz. Each faster clock doubles it, up to 256 units.
_PWM_UNITS = (
    b"\x07\x0a\x0d\x0f\x13\x16\x19\x1c\x1f\x21\x23\x25\x27\x29\x2b\x2d"
    b"\x2f\x31\x33\x35\x37\x39\x3b\x3d\x3f\x54\x69\x7f\x9f\xbf\xdf\xff"
)
_PLL_DIVIDERS = b"\x1a\x32\x62\xc4"  # 26, 50, 98 and 196, for each clock
_FACTORY = b"\x7f\xb5\xaf\x7b\x28\xcf\x64\x2d"
_MOST_MA = const(50)
_CHOSEN = const(8)  # from a register to the mask of its chosen bits, in the driver's `wanted`


def field(chip: "Any", name: str) -> Field:
    table = TABLE
    if name == "current_ma" and chip._r_iset_kohm is not None:
        step = _step_ma(chip)
        count = min(255, int(_MOST_MA / step))
        table = table.replace("0-30", "0-%g/%d" % (round(count * step, 2), count))
    return Field(table, name)


def _step_ma(chip: "Any") -> float:
    Field("\nr_iset_kohm 0 0 1-1000\n", "r_iset_kohm").encode(chip._r_iset_kohm)
    return 600 * 1.23 / 255 / chip._r_iset_kohm


def load(chip: "Any", field: Field) -> "Any":
    chip.start()
    name = field.name
    code = _get(chip, name)
    if name == "current_ma" and _get(chip, "current_resistor"):
        return chip._r_iset_kohm and round(code * _step_ma(chip), 2)
    if name == "pwm_hz":
        return _hertz(code, _get(chip, "pwm_clock_mhz"))
    if name == "pwm_bits":
        return _bits(code)
    if name == "vsync_hz":
        return round(_pll_hz(_get(chip, "pwm_clock_mhz")) / code, 2) if code else None
    return Field(TABLE, name).decode(code)


def store(chip: "Any", field: Field, value: "Any") -> None:
    """Set a field, and pin down the others that its meaning rests on."""
    name = field.name
    if name.startswith("pwm_"):
        return _store_pwm(chip, field, value)
    resistor = name == "current_ma" and chip._r_iset_kohm and _get(chip, "current_resistor")
    if name == "current_ma" and not resistor:
        field = Field(TABLE, name)
    code = field.encode(value)
    if name == "current_ma":
        _put(chip, "current_resistor", resistor or 0)
    elif name == "vsync_hz":
        clock = _get(chip, "pwm_clock_mhz")
        code = round(_pll_hz(clock) / value)
        _put(chip, "pwm_clock_mhz", clock)
    _put(chip, name, code)


def _store_pwm(chip: "Any", field: Field, value: float) -> None:
    """Setting pwm_hz keeps the clock. Setting the clock or the resolution keeps the frequency."""
    clock = _get(chip, "pwm_clock_mhz")
    if field.name == "pwm_hz":
        Field("\npwm_hz 0 0 %d-19232 Hz\n" % (601 << clock), "pwm_hz").encode(value)
        _put(chip, "frequency_resistor", 0)
    else:
        wish = field.decode(field.encode(value))
        value = _hertz(_get(chip, "pwm_hz"), clock)
        offers = [
            5 << clock if field.name == "pwm_clock_mhz" else _bits(_code(value, clock))
            for clock in range(4)
            if value >= 601 << clock
        ]
        if wish not in offers:
            raise ValueError("%s must be in %s at %d Hz" % (field.name, offers, value))
        clock = offers.index(wish)
    _put(chip, "pwm_hz", _code(value, clock))
    _put(chip, "pwm_clock_mhz", clock)


def check_pwm(code: int, clock: int) -> None:
    """Refuse a pair that the datasheet's table has a dash for."""
    if _hertz(code, clock) > 19232:
        raise ValueError("PWM_FREQ %d is not allowed at %d MHz" % (code, 5 << clock))


def _hertz(code: int, clock: int) -> int:
    return ((_PWM_UNITS[code] + 1) * (601 << clock) + 4) // 8


def _code(value: float, clock: int) -> int:
    # No forbidden pair can be the nearest: they all lie above 19232 Hz, which each clock has.
    return min(range(32), key=lambda code: abs(_hertz(code, clock) - value))


def _bits(code: int) -> int:
    return 18 - len(bin(_PWM_UNITS[code]))


def _pll_hz(clock: int) -> float:
    return (5_000_000 << clock) / _PLL_DIVIDERS[clock]


def _get(chip: "Any", name: str) -> int:
    """A field's code: as chosen, else as the chip has it, else as the factory sets it."""
    field = Field(TABLE, name)
    bits = 0
    for address in range(field.address, field.address + 1 + (field.mask > 255)):
        value = chip.read(address) if chip.running else _FACTORY[address & 7]
        bits = bits << 8 | value & ~chip.wanted[address + _CHOSEN] | chip.wanted[address]
    return bits >> field.shift & field.mask


def _put(chip: "Any", name: str, code: int) -> None:
    field = Field(TABLE, name)
    mask, bits = field.mask << field.shift, code << field.shift
    address = field.address + (mask > 255)  # the PLL count spans two registers
    while mask:
        chip.wanted[address] = chip.wanted[address] & ~mask | bits & 255
        chip.wanted[address + _CHOSEN] |= mask & 255
        address, mask, bits = address - 1, mask >> 8, bits >> 8
