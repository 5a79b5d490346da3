"""Makes the littlefs filesystem that MicroPython mounts on an RP2."""

from collections.abc import Mapping
from pathlib import PurePosixPath

from littlefs import LittleFS, LittleFSError, UserContext

from lumabus.install import NoRoomError
from lumabus.uf2.blocks import ERASED, PAGE, SECTOR

_DISK_VERSION = 0x0002_0001  # the newest that MicroPython 1.25 mounts
_SPARE_SECTORS = 8  # left free, so that the board can still save a scene


def make(files: Mapping[str, bytes], size: int) -> bytes:
    """Return a filesystem of `size` bytes that holds `files`, with all else erased."""
    try:
        drive = _filled(files, size)
        if _needed(drive) <= size:
            return bytes(drive.context.buffer)
    except LittleFSError as error:
        if error.code != LittleFSError.Error.LFS_ERR_NOSPC:
            raise
    ample = 2 * sum(len(data) + 2 * SECTOR for data in files.values()) + size
    raise NoRoomError(
        f"the image needs {_needed(_filled(files, ample)) // 1000} kB, and this MicroPython's "
        f"filesystem has {size // 1000} kB; list fewer `files`, or use a board with more flash"
    )


def _filled(files: Mapping[str, bytes], size: int) -> LittleFS:
    drive = LittleFS(
        UserContext(buffer=bytearray(ERASED * size)),
        mount=False,
        block_size=SECTOR,
        block_count=size // SECTOR,
        prog_size=PAGE,
        disk_version=_DISK_VERSION,
    )
    drive.format()
    drive.mount()
    for path, data in files.items():
        drive.makedirs(str(PurePosixPath("/", path).parent), exist_ok=True)
        with drive.open(path, "wb") as file:
            file.write(data)
    return drive


def _needed(drive: LittleFS) -> int:
    return int(drive.used_block_count + _SPARE_SECTORS) * SECTOR
