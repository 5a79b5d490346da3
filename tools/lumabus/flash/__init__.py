"""Installs a board's image: with mpremote on MicroPython, by copying on CircuitPython."""

from lumabus.flash.circuitpython import copy_to_drive
from lumabus.flash.identity import FlashError
from lumabus.flash.micropython import flash

__all__ = ["FlashError", "copy_to_drive", "flash"]
