"""Installs a board's image: with mpremote on MicroPython, by copying on CircuitPython."""

from lumabus.flash.circuitpython import copy_to_drive
from lumabus.flash.identity import FlashError
from lumabus.flash.micropython import DEFAULT_TIMEOUT, flash, flash_boot_drive

__all__ = ["DEFAULT_TIMEOUT", "FlashError", "copy_to_drive", "flash", "flash_boot_drive"]
