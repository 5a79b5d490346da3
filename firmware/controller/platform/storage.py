"""Stored records: the line `lumabus VERSION`, a line of JSON for each, and a line with the CRC-32.

Only a line is held at a time: a board that has run for long has only small pieces of free memory.
A power cut during a save spares the old records or the new.
"""

import json
import os
from binascii import crc32

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

_VERSION = 1
_TRAILER = 9


def seal(records: "Iterable[Any]") -> "Iterator[bytes]":
    """The lines of the file."""
    line = ("lumabus %d\n" % _VERSION).encode()
    crc = crc32(line)
    yield line
    for record in records:
        line = (json.dumps(record) + "\n").encode()
        crc = crc32(line, crc)
        yield line
    yield ("%08x\n" % crc).encode()


def size_of(path: str) -> int:
    """In bytes, or -1 if there is no such file."""
    try:
        return os.stat(path)[6]
    except OSError:
        return -1


def _unseal(path: str, what: str) -> "Iterator[Any]":
    """Check the whole file, and only then offer its records."""
    try:
        with open(path, "rb") as file:
            heading = file.readline(16)
            version = int(heading[8:].decode().strip())
            if version != _VERSION:
                raise Refused("storage", "%s has format %d; update the firmware" % (what, version))
            crc = crc32(heading)
            for left in range(size_of(path) - len(heading) - _TRAILER, 0, -256):
                crc = crc32(file.read(min(left, 256)), crc)
            if file.read(_TRAILER + 1) == ("%08x\n" % crc).encode():
                return _records(path)
    except (OSError, ValueError):
        pass
    raise Refused("storage", what + " is damaged")


def _records(path: str) -> "Iterator[Any]":
    with open(path, "rb") as file:
        file.readline()
        line = file.readline()
        for following in file:  # so that the last line is left out
            yield json.loads(line.decode())
            line = following


def load(path: str, what: str) -> "Iterator[Any] | None":
    """The stored records, or None if there is no file."""
    if size_of(path) >= 0:
        return _unseal(path, what)
    try:  # FAT renames by deleting first, so a cut can leave only the new file
        return _unseal(path + ".new", what)
    except Refused:
        return None


def save(path: str, records: "Iterable[Any]") -> None:
    new, size = path + ".new", 0
    folder = path.rsplit("/", 1)[0]
    try:
        if size_of(folder) < 0:
            os.mkdir(folder)
        if size_of(path) < 0 and load(path, "") is not None:
            os.rename(new, path)
        try:
            with open(new, "wb") as file:
                for line in seal(records):
                    file.write(line)
                    size += len(line)
            if size_of(new) != size:  # FAT writes what fits, and reports no error
                raise OSError(28, "")
        except Exception:
            discard(new)
            raise
        try:
            os.rename(new, path)
        except OSError:  # CircuitPython and Windows do not rename over a file
            os.remove(path)
            os.rename(new, path)
    except OSError as error:
        raise refusal(error)


def delete(path: str) -> bool:
    """Remove a stored file. False means that there was none."""
    existed = size_of(path) >= 0 or load(path, "") is not None
    try:
        discard(path + ".new")  # first, or it would take the place of the file
        discard(path)
    except OSError as error:
        raise refusal(error)
    return existed


def discard(path: str) -> None:
    if size_of(path) >= 0:
        os.remove(path)


def refusal(error: OSError) -> Refused:
    causes = {28: "is full", 30: "is read-only", 13: "is read-only"}
    cause = causes.get(error.args[0], "failed (%s)" % error)
    return Refused("storage", "the filesystem " + cause)
