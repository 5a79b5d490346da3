"""The LP3933's blink and slope generator, for one RGB output."""

_MS = 1_000_000
_FULL_DUTY = 15
_CYCLES_TO_SETTLE = 64  # twice what the slowest slope needs under the shortest, most even blink


def advance_duty(
    duty_now: float, start_ns: int, end_ns: int, *, on_off: int, slope_duty: int, cycle_ns: int
) -> float:
    """Where an output's duty (0-15) stands at `end_ns`, given where it stood at `start_ns`.

    Times count from the start of the first cycle. `on_off` and `slope_duty` are the output's
    two registers.
    """
    on, off = divmod(on_off, 16)
    slope, duty = divmod(slope_duty, 16)
    if on == off:
        return 0 if on else duty
    duty_per_ns = _FULL_DUTY / ((62 * slope or 31) * _MS)
    step_ns = cycle_ns // 16
    at = start_ns + max((end_ns - start_ns) // cycle_ns - _CYCLES_TO_SETTLE, 0) * cycle_ns
    while at < end_ns:
        step = at // step_ns
        lit = (step - on) % 16 < (off - on) % 16
        until = min((step + ((off if lit else on) - step) % 16) * step_ns, end_ns)
        reach = (until - at) * duty_per_ns
        duty_now = min(max(duty if lit else 0, duty_now - reach), duty_now + reach)
        at = until
    return duty_now
