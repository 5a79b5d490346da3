"""The datasheet's bus timing, for the framers that are fast enough to break it."""


def phases(tick_hz: int, bit_rate: "int | None") -> "list[int]":
    """Whole ticks for SDATA setup (60 ns), SCLK high (90 ns) and SDATA hold (60 ns).

    The hold counts from the fall of SCLK, so a bit takes 210 ns and not 200. A lower `bit_rate`
    stretches all three alike.
    """
    period_ns = 210
    if bit_rate is not None:
        if not 100_000 <= bit_rate <= 5_000_000:
            raise ValueError("bit_rate %s is outside 100000-5000000" % bit_rate)
        period_ns = max(period_ns, -(-1_000_000_000 // int(bit_rate)))
    return [-(-sevenths * period_ns * tick_hz // 7_000_000_000) for sevenths in (2, 3, 2)]
