"""The flash chip: behind SPI1 for commands, and behind the cache's MMU for code and constants."""

import struct
from typing import ClassVar

from lumabus.emulator.esp32c3.block import Block

SIZE = 4 << 20

# The flash chip's commands.
_READS = (0x03, 0x0B, 0x3B, 0xBB, 0x6B, 0xEB)
_PROGRAMS = (0x02, 0x32)
_ERASE_SECTOR, _ERASE_BLOCK = 0x20, 0xD8
_ERASES = {_ERASE_SECTOR: 0x1000, _ERASE_BLOCK: 0x10000}  # with their sizes
_WRITE_ENABLE, _WRITE_DISABLE, _READ_STATUS, _READ_ID = 0x06, 0x04, 0x05, 0x9F
_WRITE_STATUSES = (0x01, 0x31)
_FIXED_REPLIES = {
    _READ_ID: b"\xc8\x40\x16",  # a GigaDevice chip of 4 MB
    0x35: b"\x02",  # the second status register: quad mode is on
    0x15: b"",  # the third
    0x5A: b"",  # the parameter table
    0x4B: b"",  # the unique ID
}
_WRITE_ENABLED = 2  # in the status register


class FlashSpi(Block):
    """Every command is done at once."""

    _CMD, _ADDR, _USER2, _MOSI_DLEN, _RD_STATUS, _FSM = 0x00, 0x04, 0x20, 0x24, 0x2C, 0x54
    _BUFFER = range(0x58, 0x98, 4)
    _BUFFER_FORMAT = struct.Struct("<16I")
    _USR = 1 << 18  # in CMD: send the command that is in USER2
    # The higher bits of CMD each send one command, with its length above its address.
    _SHORTCUTS: ClassVar = {
        31: _READS[0],
        30: _WRITE_ENABLE,
        29: _WRITE_DISABLE,
        28: _READ_ID,
        27: _READ_STATUS,
        25: _PROGRAMS[0],
        24: _ERASE_SECTOR,
        23: _ERASE_BLOCK,
    }
    _ADDRESSES = 1 << 24

    def __init__(self, flash: bytearray) -> None:
        super().__init__()
        self._flash = flash
        self._status = 0

    def load(self, offset: int) -> int:
        return 0 if offset in (self._CMD, self._FSM) else self.registers[offset]

    def store(self, offset: int, value: int) -> None:
        registers = self.registers
        registers[offset] = value
        if offset != self._CMD or value < self._USR:
            return
        length, address = divmod(registers[self._ADDR], self._ADDRESSES)
        if value & self._USR:
            command, length = registers[self._USER2] & 0xFF, 0
        else:
            command = self._SHORTCUTS.get(value.bit_length() - 1, 0)
        reply = self._obey(command, address, length or (registers[self._MOSI_DLEN] + 1) // 8)
        if reply is not None:
            words = self._BUFFER_FORMAT.unpack(reply.ljust(self._BUFFER_FORMAT.size, b"\0"))
            registers.update(zip(self._BUFFER, words, strict=True))
            registers[self._RD_STATUS] = words[0] & 0xFF

    def _obey(self, command: int, address: int, length: int) -> bytes | None:
        flash = self._flash
        if command in _READS:
            return bytes(flash[address : address + self._BUFFER_FORMAT.size])
        if command == _READ_STATUS:
            return bytes([self._status])
        if command == _WRITE_ENABLE:
            self._status = _WRITE_ENABLED
        elif command in (_WRITE_DISABLE, *_WRITE_STATUSES, *_PROGRAMS, *_ERASES):
            self._status = 0
        if command in _PROGRAMS:
            data = self._BUFFER_FORMAT.pack(*(self.registers[at] for at in self._BUFFER))
            for at, byte in enumerate(data[:length], address):
                flash[at] &= byte
        elif size := _ERASES.get(command):
            start = address - address % size
            flash[start : start + size] = b"\xff" * size
        return _FIXED_REPLIES.get(command)


class Cache(Block):
    """Whatever it is asked to do is done already."""

    _LOCK_CTRL, _SYNC_CTRL, _PRELOAD_CTRL, _AUTOLOAD_CTRL = 0x1C, 0x28, 0x34, 0x40
    _STATE, _FREEZE = 0xB0, 0xCC
    _ENA, _FREEZE_DONE, _IDLE = 1, 4, 1
    _DONE: ClassVar = {_LOCK_CTRL: 4, _SYNC_CTRL: 2, _PRELOAD_CTRL: 2}

    def __init__(self) -> None:
        super().__init__(always={**self._DONE, self._AUTOLOAD_CTRL: 8, self._STATE: self._IDLE})

    def store(self, offset: int, value: int) -> None:
        if offset in self._DONE:
            value &= ~self._ENA
        elif offset == self._FREEZE:
            value = value | self._FREEZE_DONE if value & self._ENA else value & ~self._FREEZE_DONE
        super().store(offset, value)


class Mmu(Block):
    """Mapping a page copies it into the CPU's window, so later writes to flash do not show."""

    PAGE, PAGES = 0x10000, 128
    _INVALID = 0x100
    AT_RESET: ClassVar = dict.fromkeys(range(0, 4 * PAGES, 4), _INVALID)

    def __init__(self, flash: bytearray, window: bytearray) -> None:
        super().__init__()
        self._flash = flash
        self._window = window

    def store(self, offset: int, value: int) -> None:
        super().store(offset, value)
        if offset in self.AT_RESET and not value & self._INVALID:
            place, page = offset // 4 * self.PAGE, value * self.PAGE % SIZE
            self._window[place : place + self.PAGE] = self._flash[page : page + self.PAGE]
