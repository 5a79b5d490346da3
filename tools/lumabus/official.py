"""Official firmware images: where they are published, their hashes, and our cache of them."""

import hashlib
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from lumabus.errors import LumabusError

MICROPYTHON = "https://micropython.org/resources/firmware/"
RELEASE = "20260406-v1.28.0"
"""The MicroPython that new boards are given, as it appears in the names of its files."""

_TIMEOUT_S = 30
_LARGEST = 4 << 20  # a UF2 file that fills the Pico's flash


@dataclass(frozen=True)
class Image:
    url: str
    sha256: str

    @property
    def path(self) -> Path:
        """Its place in the cache, which is the one that the emulator's rp2040py uses."""
        return Path.home() / ".cache" / "rp2040py" / self.url.rpartition("/")[2]

    @property
    def cached(self) -> bool:
        path = self.path
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


UF2 = {
    "rp2040": Image(
        f"{MICROPYTHON}RPI_PICO-{RELEASE}.uf2",
        "00aedb8431ebea83b470ef909509f16432c5b1b43e8f6eaf015f6f9560bc8152",
    ),
    "rp2350": Image(
        f"{MICROPYTHON}RPI_PICO2-{RELEASE}.uf2",
        "e65ad62ae886a4f56da8ef2c07904fe504b92de69e5ae6489acf881bcf30b6ae",
    ),
}


def download(image: Image) -> Path:
    """Fetch an image into the cache. Nothing is kept unless its hash is right."""
    try:
        with urlopen(image.url, timeout=_TIMEOUT_S) as response:
            data = response.read(_LARGEST)
    except (OSError, HTTPException) as error:
        raise LumabusError(
            f"cannot download {image.url} ({getattr(error, 'reason', error)}): "
            f"fetch it on another machine and copy it to {image.path}"
        ) from error
    digest = hashlib.sha256(data).hexdigest()
    if digest != image.sha256:
        raise LumabusError(f"{image.url} has SHA-256 {digest}, but {image.sha256} is pinned")
    image.path.parent.mkdir(parents=True, exist_ok=True)
    image.path.write_bytes(data)
    return image.path
