"""Freezes a board's firmware into a MicroPython build, and leaves it out of the filesystem.

A manifest cannot ask for viper for one file, as the kernels need. So it is given the image's own
.mpy files. An index of them is frozen too, by which the installers know such a build.
"""

import re
import shutil
import zlib
from pathlib import Path

from lumabus import boardfile, image
from lumabus.boardfile import Board
from lumabus.errors import InputError

INDEX_MODULE = "lumabus_frozen"
"""Its `INDEX` is a heading with the version, then `CRC-32 path` for each module, on one line."""

_HEADING = "lumabus frozen 1:"
_INDEX = re.compile(rf"{_HEADING}(?: [0-9a-f]{{8}} [\w/]+\.mpy)*".encode())
_MODULES = "modules"
_MARK = "# Written by `lumabus image --manifest`"
_MANIFEST = f"""\
{_MARK}, for the {{mcu}}.
# In your board's own manifest, add: include("path/to/this/folder")
freeze("{_MODULES}")
"""

# In the header of an .mpy file, the architecture of its machine code.
_ARCH_BYTE, _ARCH_SHIFT = 2, 2
_ARMV6, _ARMV6M = 3, 4


def write_manifest(board: Board, folder: str | Path) -> Path:
    """Write a manifest and its modules into a folder that is new, empty or an earlier one."""
    config, folder = boardfile.resolve(board), Path(folder)
    if config["runtime"] != "micropython":
        raise InputError(
            f"a manifest is for MicroPython, and {config['name']} is for CircuitPython"
        )
    manifest = folder / "manifest.py"
    earlier = manifest.is_file() and manifest.read_bytes().startswith(_MARK.encode())
    if not earlier and folder.exists() and any(folder.iterdir()):
        raise InputError(f"{folder} holds files of another kind; name an empty folder")
    modules = _modules(image.files(config))
    index = " ".join([_HEADING, *(f"{zlib.crc32(modules[path]):08x} {path}" for path in modules)])
    modules[f"{INDEX_MODULE}.py"] = f'INDEX = "{index}"\n'.encode()

    folder.mkdir(parents=True, exist_ok=True)
    manifest.write_text(_MANIFEST.format(mcu=config["mcu"]), encoding="utf-8")
    if (folder / _MODULES).exists():
        shutil.rmtree(folder / _MODULES)
    for path, data in modules.items():
        target = folder / _MODULES / path.removeprefix("lib/")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(_word_aligned(data) if path.endswith(".mpy") else data)
    return manifest


def find_index(flash: bytes | bytearray) -> str:
    """Return the index that is frozen into a MicroPython build, or "" if it has none."""
    found = _INDEX.search(flash)
    return found[0].decode() if found else ""


def remainder(files: dict[str, bytes], index: str) -> dict[str, bytes]:
    """Return what of an image belongs on the filesystem, under a MicroPython with this index.

    The firmware's files would hide the frozen ones, and the frozen drivers would hide the files.
    So the two cannot be mixed.
    """
    if not index:
        return files
    words = index.removeprefix(_HEADING).split()
    frozen = dict(zip(words[1::2], words[::2], strict=False))
    modules = _modules(files)
    for path, data in modules.items():
        if frozen.get(path) != f"{zlib.crc32(data):08x}":
            raise InputError(
                f"the Lumabus that is frozen into this MicroPython "
                f"{'has another' if path in frozen else 'lacks'} {path}; run "
                "`lumabus image --manifest` for this board file, and build MicroPython again"
            )
    return {path: data for path, data in files.items() if path not in modules}


def _word_aligned(module: bytes) -> bytes:
    """Label the RP2040's machine code as ARMv6, so that it is frozen at multiples of four bytes.

    MicroPython's mpy-tool.py (1.25 to 1.28 at least) aligns ARMv6-M code to only two, at which it
    loads its large constants wrongly. The alignment is all that the label changes.
    """
    if module[_ARCH_BYTE] >> _ARCH_SHIFT != _ARMV6M:
        return module
    labelled = bytearray(module)
    labelled[_ARCH_BYTE] += (_ARMV6 - _ARMV6M) << _ARCH_SHIFT
    return bytes(labelled)


def _modules(files: dict[str, bytes]) -> dict[str, bytes]:
    return {path: data for path, data in files.items() if path.endswith(".mpy")}
