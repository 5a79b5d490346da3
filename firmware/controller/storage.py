"""Stored values: a line of `lumabus VERSION CRC32`, then JSON. A power cut spares old or new."""

import json
import os
from binascii import crc32

from .errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_VERSION = 1
_LARGEST = 32768


def _heading(version: int, body: bytes) -> bytes:
    return ("lumabus %d %08x" % (version, crc32(body))).encode()


def seal(value: "Any") -> bytes:
    body = json.dumps(value).encode()
    return _heading(_VERSION, body) + b"\n" + body


def _size(path: str) -> int:
    try:
        return os.stat(path)[6]
    except OSError:
        return -1


def _unseal(path: str, what: str) -> "Any":
    try:
        if _size(path) <= _LARGEST:
            with open(path, "rb") as file:
                heading, body = file.readline().strip(), file.read()
            version = int(heading.split()[1].decode())
            if heading == _heading(version, body):
                if version != _VERSION:
                    raise Refused(
                        "storage", "%s has format %d; update the firmware" % (what, version)
                    )
                return json.loads(body.decode())
    except (OSError, ValueError, IndexError):
        pass
    raise Refused("storage", what + " is damaged")


def load(path: str, what: str) -> "Any":
    """The stored value, or None if there is none."""
    if _size(path) >= 0:
        return _unseal(path, what)
    try:  # FAT renames by deleting first, so a cut can leave only the new file
        return _unseal(path + ".new", what)
    except Refused:
        return None


def save(path: str, value: "Any") -> None:
    data, new = seal(value), path + ".new"
    if len(data) > _LARGEST:
        raise Refused("limit", "a stored file holds at most %d bytes" % _LARGEST)
    folder = path.rsplit("/", 1)[0]
    try:
        if _size(folder) < 0:
            os.mkdir(folder)
        if _size(path) < 0 and load(path, "") is not None:
            os.rename(new, path)
        try:
            with open(new, "wb") as file:
                file.write(data)
            if _size(new) != len(data):  # FAT writes what fits, and reports no error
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
    """Remove a stored value. False means that there was none."""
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
