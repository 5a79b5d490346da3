"""The filesystems in the Pico's flash."""

from collections.abc import Mapping
from pathlib import PurePosixPath

from littlefs import LittleFS, UserContext

_BLOCK = 4096


class LittleFsDrive:
    """MicroPython's."""

    _START, _BLOCKS = 0xA0000, 352

    def __init__(self, flash: memoryview) -> None:
        self._flash = flash[self._START : self._START + self._BLOCKS * _BLOCK]

    def format(self, files: Mapping[str, bytes]) -> None:
        drive = self._open()
        drive.format()
        drive.mount()
        for name, data in files.items():
            drive.makedirs(str(PurePosixPath("/", name).parent), exist_ok=True)
            with drive.open(name, "wb") as file:
                file.write(data)
        self._flash[:] = drive.context.buffer

    def read(self) -> dict[str, bytes]:
        drive = self._open()
        drive.mount()
        files = {}
        for folder, _, names in drive.walk("/"):
            for name in names:
                path = f"{folder}/{name}".lstrip("/")
                with drive.open(path, "rb") as file:
                    files[path] = file.read()
        return files

    def _open(self) -> LittleFS:
        return LittleFS(
            UserContext(buffer=bytearray(self._flash)),
            mount=False,
            block_size=_BLOCK,
            block_count=self._BLOCKS,
            prog_size=256,
        )
