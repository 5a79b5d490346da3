"""Reads show files from disk, a frame at a time."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from lumabus.errors import ShowFileError
from lumabus.shows.fseq import Fseq
from lumabus.shows.recordings import Glediator, Tpm2
from lumabus.shows.show import Show

__all__ = ["Show", "is_show", "open_show"]

_READERS: tuple[type[Show], ...] = (Fseq, Tpm2, Glediator)
_LOOKALIKES = {
    b"<": "it is XML; xLights writes the .fseq when you render and save the sequence",
    b"ESEQ": "it is an effect (.eseq); export the whole sequence as .fseq",
    b"PK\x03\x04": "it is a zip archive; unpack it first",
    b"\x1f\x8b": "it is compressed with gzip; unpack it first",
    b"version https://git-lfs": "it is a Git LFS pointer; run `git lfs pull`",
}


@contextmanager
def open_show(path: str | os.PathLike[str]) -> Iterator[Show]:
    """Open a show, whose format is told by its content. A bad file raises ShowFileError."""
    name = os.fspath(path)
    with _open(name) as file:
        start = file.read(32)
        for reader in _READERS:
            if start.startswith(reader.signatures):
                yield reader(file, name)
                return
    hint = next(
        (hint for mark, hint in _LOOKALIKES.items() if start.startswith(mark)),
        "expected an xLights .fseq, or a Glediator or TPM2 recording" if start else "it is empty",
    )
    raise ShowFileError(f"{name} is not a show: {hint}")


def is_show(path: str | os.PathLike[str]) -> bool:
    """Whether a file starts like a show, or like something that people mistake for one."""
    marks = [*_LOOKALIKES, *(mark for reader in _READERS for mark in reader.signatures)]
    with _open(os.fspath(path)) as file:
        return file.read(32).startswith(tuple(marks))


def _open(name: str) -> BinaryIO:
    try:
        # Checked first, because opening a pipe or a serial port can wait for ever.
        if not stat.S_ISREG(os.stat(name).st_mode):
            raise ShowFileError(f"{name} is not a regular file")
        return open(name, "rb")
    except OSError as error:
        raise ShowFileError(f"cannot read {name}: {error.strerror}") from None
