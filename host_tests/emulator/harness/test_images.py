"""Finding and downloading firmware images, from a file:// URL."""

import hashlib

import pytest
from click.testing import CliRunner

from lumabus.emulator import firmware
from lumabus.emulator.__main__ import main


@pytest.fixture
def site(tmp_path, monkeypatch):
    """The one file on a stand-in for the download site."""
    path = tmp_path / "pico.uf2"
    path.write_bytes(b"image")
    image = firmware.Image(path.as_uri(), hashlib.sha256(b"image").hexdigest())
    monkeypatch.setattr(firmware, "IMAGES", {firmware.DEFAULT: image})
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("PICO_UF2", raising=False)
    return path


def test_a_download_fills_the_cache_and_replaces_a_damaged_copy(site):
    for _ in range(2):
        assert firmware.find() is None
        assert CliRunner().invoke(main).exit_code == 0
        assert firmware.find().read_bytes() == b"image"
        firmware.find().write_bytes(b"ima")


@pytest.mark.parametrize(("served", "message"), [(b"other", "SHA-256"), (None, "cannot download")])
def test_a_failed_download_says_why_and_keeps_nothing(site, served, message):
    site.write_bytes(served) if served else site.unlink()
    result = CliRunner().invoke(main)
    assert (result.exit_code, message in result.output) == (1, True)
    assert not firmware.IMAGES[firmware.DEFAULT].path.exists()


def test_pico_uf2_names_a_local_image(site, monkeypatch):
    monkeypatch.setenv("PICO_UF2", str(site))
    assert firmware.find() == site
    site.unlink()
    with pytest.raises(ValueError, match="PICO_UF2"):
        firmware.find()
