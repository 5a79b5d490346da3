"""Corrects the LP3933 flags whose positions are guesses."""

from lp3933 import whole
from regfield import Flag


def moved(guesses: tuple, bits: dict, known: tuple) -> tuple:
    """The flags `guesses`, at the positions that `bits` gives. None may land on another field."""
    names = [flag.name for flag in guesses]
    for name in bits:
        if name not in names:
            raise ValueError("%r is not one of %s" % (name, ", ".join(names)))
    flags = tuple(
        Flag(flag.name, flag.address, whole(flag.name, bits.get(flag.name, flag.shift), 7))
        for flag in guesses
    )
    taken: dict = {}
    for field in known + flags:
        name = taken.setdefault((field.address, field.mask), field.name)
        if name != field.name:
            raise ValueError("%s and %s share a bit" % (name, field.name))
    return flags
