"""Reads a length of time as people type it."""

import re
from decimal import Decimal


def duration_ms(text: str) -> int | None:
    """Return `500`, `500ms` or `0.5s` in milliseconds. None if it is no whole number of them."""
    typed = re.fullmatch(r"([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9}) *(ms|s)?", text.strip().lower())
    if not typed:
        return None
    value = Decimal(typed[1]) * (1000 if typed[2] == "s" else 1)
    return int(value) if value == int(value) else None
