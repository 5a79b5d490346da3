"""The Lumabus firmware. docs/architecture.md shows how its modules fit together."""

VERSION = "0.1.0"


def const(value: int) -> int:
    """MicroPython's compiler folds any call of this name; CPython needs it to exist."""
    return value
