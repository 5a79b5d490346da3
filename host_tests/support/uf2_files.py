"""Small stand-ins for MicroPython's UF2 files, and a boot ROM to give files to."""

import struct

from littlefs import LittleFS, UserContext

RP2040, ABSOLUTE, RP2350, RP2350_RISCV = 0xE48BFF56, 0xE48BFF57, 0xE48BFF59, 0xE48BFF5A
FLASH, RAM = 0x10000000, 0x20000000
DRIVE = slice(0x13000, 0x173000)


def block(family, address, payload, number, count):
    head = struct.pack("<8I", 0x0A324655, 0x9E5D5157, 0x2000, address, 256, number, count, family)
    return head + payload.ljust(476, b"\0") + struct.pack("<I", 0x0AB16F30)


def program(drive=DRIVE, name=b"MicroPython", version=b"v1.28.0", extra=b""):
    """A program with binary info. Its version's text is in RAM, by way of the copy table."""
    markers, size = (0x7188EBF2, 0xE71AA390), drive.stop - drive.start
    parts = {
        0x100: struct.pack(
            "<5I", markers[0], FLASH + 0x200, FLASH + 0x20C, FLASH + 0x220, markers[1]
        ),
        0x200: struct.pack("<3I", FLASH + 0x240, FLASH + 0x260, FLASH + 0x280),
        0x220: struct.pack("<4I", FLASH + 0x340, RAM, RAM + 0x40, 0),
        0x240: struct.pack("<H2s2I", 6, b"RP", 0x11A9BC3A, RAM),
        0x260: struct.pack("<H2s3I", 7, b"MP", FLASH + 0x300, FLASH + 0x8000, 0x2000),
        0x280: struct.pack("<H2s3I", 7, b"MP", FLASH + 0x320, FLASH + drive.start, size),
        0x300: b"ROMFS",
        0x320: name,
        0x340: version,
        0x380: b"_boot.py\0_boot_fat.py\0" + extra,
    }
    data = b""
    for at, part in parts.items():
        data = data.ljust(at, b"\0") + part
    return data


def uf2(data, family=RP2040):
    starts = range(0, len(data), 256)
    blocks = [
        block(family, FLASH + at, data[at : at + 256], at // 256, len(starts)) for at in starts
    ]
    if family != RP2040:
        blocks.insert(0, block(ABSOLUTE, 0x10FFFF00, b"\xef" * 256, 0, 2))
    return b"".join(blocks)


def drop(file, flash, family=RP2040):
    """Write a file as the RP2040's boot ROM does: it erases by block number, not by address."""
    erased, written = set(), set()
    for at in range(0, len(file), 512):
        _, _, _, address, size, number, count, found = struct.unpack_from("<8I", file, at)
        if found != family:
            continue
        assert size == 256 and len(written) < count, "the chip has already restarted"
        address -= FLASH
        if number // 16 not in erased:
            erased.add(number // 16)
            flash[address & ~0xFFF : (address | 0xFFF) + 1] = b"\xff" * 4096
        old, new = flash[address : address + 256], file[at + 32 : at + 288]
        flash[address : address + 256] = (int.from_bytes(old) & int.from_bytes(new)).to_bytes(256)
        written.add(number)
    assert len(written) == count, "the chip is still waiting"


def files_in(drive):
    context = UserContext(buffer=bytearray(drive))
    littlefs = LittleFS(context, mount=False, block_size=4096, block_count=len(drive) // 4096)
    littlefs.mount()
    paths = [f"{top}/{name}".lstrip("/") for top, _, names in littlefs.walk("/") for name in names]
    return {path: littlefs.open(path, "rb").read() for path in paths}
