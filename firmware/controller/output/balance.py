"""White balance. A bus has a table of percentages only while some pixel of it needs one."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from controller.output.bus import Bus


def set_balance(bus: "Bus", first_pixel: int, end_pixel: int, percents: "Sequence[float]") -> None:
    """Set those pixels of a range that are on this bus, to the nearest whole percent."""
    pixels = 8 * bus.chips
    first = max(first_pixel - 8 * bus.first_chip, 0)
    end = min(end_pixel - 8 * bus.first_chip, pixels)
    if first >= end:
        return
    as_wired = bytearray(3)
    for color, offset in enumerate(bus.driver.offsets):
        as_wired[offset] = round(percents[color])
    neutral = bytes([100]) * (3 * pixels)
    table = bus.balance or bytearray(neutral)
    table[3 * first : 3 * end] = bytes(as_wired) * (end - first)
    bus.balance = None if table == neutral else table
