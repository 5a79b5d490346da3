"""Stored records: a line of `lumabus VERSION CRC32`, then a line of JSON for each.

No file is held in one piece, because a board that has run for long may have no room that large.
A power cut during a save spares the old records or the new.
"""

import json
import os
from binascii import crc32

from .errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_VERSION = 1
_LARGEST = 32768


def _heading(version: int, lines: "list[bytes]") -> bytes:
    crc = 0
    for line in lines:
        crc = crc32(line, crc)
    return ("lumabus %d %08x\n" % (version, crc)).encode()


def seal(records: "list[Any]") -> "list[bytes]":
    """The lines of the file."""
    lines = [(json.dumps(record) + "\n").encode() for record in records]
    return [_heading(_VERSION, lines)] + lines


def _size(path: str) -> int:
    try:
        return os.stat(path)[6]
    except OSError:
        return -1


def _unseal(path: str, what: str) -> "Any":
    try:
        if _size(path) <= _LARGEST:
            with open(path, "rb") as file:
                heading, lines = file.readline(), list(file)
            version = int(heading.split()[1].decode())
            if heading == _heading(version, lines):
                if version != _VERSION:
                    raise Refused(
                        "storage", "%s has format %d; update the firmware" % (what, version)
                    )
                return [json.loads(line.decode()) for line in lines]
    except (OSError, ValueError, IndexError):
        pass
    raise Refused("storage", what + " is damaged")


def load(path: str, what: str) -> "Any":
    """The stored records, or None if there is no file."""
    if _size(path) >= 0:
        return _unseal(path, what)
    try:  # FAT renames by deleting first, so a cut can leave only the new file
        return _unseal(path + ".new", what)
    except Refused:
        return None


def save(path: str, records: "list[Any]") -> None:
    lines, new = seal(records), path + ".new"
    size = sum(len(line) for line in lines)
    if size > _LARGEST:
        raise Refused("limit", "a stored file holds at most %d bytes" % _LARGEST)
    folder = path.rsplit("/", 1)[0]
    try:
        if _size(folder) < 0:
            os.mkdir(folder)
        if _size(path) < 0 and load(path, "") is not None:
            os.rename(new, path)
        try:
            with open(new, "wb") as file:
                for line in lines:
                    file.write(line)
            if _size(new) != size:  # FAT writes what fits, and reports no error
                raise OSError(28, "")
        except OSError:
            _remove(new)
            raise
        try:
            os.rename(new, path)
        except OSError:  # CircuitPython and Windows do not rename over a file
            os.remove(path)
            os.rename(new, path)
    except OSError as error:
        raise _refusal(error)


def delete(path: str) -> bool:
    """Remove a stored file. False means that there was none."""
    existed = _size(path) >= 0 or load(path, "") is not None
    try:
        _remove(path + ".new")  # first, or it would take the place of the file
        _remove(path)
    except OSError as error:
        raise _refusal(error)
    return existed


def _remove(path: str) -> None:
    if _size(path) >= 0:
        os.remove(path)


def _refusal(error: OSError) -> Refused:
    causes = {28: "is full", 30: "is read-only", 13: "is read-only"}
    cause = causes.get(error.args[0], "failed (%s)" % error)
    return Refused("storage", "the filesystem " + cause)
