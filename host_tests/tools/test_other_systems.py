"""What differs on Windows, played by stand-ins. The tests of each part have the rest."""

import errno
import os
import sys

import mpy_cross
import pytest

from lumabus import boardfile, image
from lumabus.filesystem import Folder
from lumabus.flash import FlashError, copy_to_drive


def test_an_image_is_whole_where_the_compilers_stdout_is_text(monkeypatch):
    really_run = mpy_cross.run

    def run_as_on_windows(*arguments, **streams):
        process = really_run(*arguments, **streams)
        communicate = process.communicate

        def in_text_mode(*given):
            return [out and out.replace(b"\n", b"\r\n") for out in communicate(*given)]

        process.communicate = in_text_mode
        return process

    config = boardfile.parse('mcu = "rp2040"')
    expected = image.files(config)
    assert any(b"\n" in data for path, data in expected.items() if path.endswith(".mpy"))
    image._compile.cache_clear()
    monkeypatch.setattr(mpy_cross, "run", run_as_on_windows)
    assert image.files(config) == expected


@pytest.fixture
def config():
    return boardfile.parse('mcu = "rp2040"\nruntime = "circuitpython"')


def test_a_drive_that_cannot_be_read_does_not_stop_the_search(monkeypatch, config):
    stat = os.stat

    def locked(path, **options):
        if str(path).startswith("D:"):
            raise PermissionError(errno.EACCES, "locked")
        return stat(path, **options)

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os, "stat", locked)
    with pytest.raises(FlashError, match="found no CIRCUITPY drive"):
        copy_to_drive(config)


def test_a_write_protected_drive_gets_its_hint(monkeypatch, config, tmp_path):
    def protected(*_):
        raise PermissionError(errno.EACCES, "The media is write protected")

    (tmp_path / "boot_out.txt").write_text("CircuitPython 9.0.0 on 2024; Pico with rp2040")
    monkeypatch.setattr(Folder, "write", protected)
    with pytest.raises(FlashError, match="reset the board"):
        copy_to_drive(config, tmp_path)
