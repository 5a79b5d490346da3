"""Writes waves.tpm2, the sign's show: `python make_waves.py`. Yours may come from xLights."""

import math
from pathlib import Path

from lumabus.frames import PROTOCOLS

PIXELS, FRAMES = 96, 40


def frame(number: int) -> bytes:
    """Three sea-green crests, which pass once in the show."""
    crests = (
        math.sin(math.tau * (3 * pixel / PIXELS - number / FRAMES)) for pixel in range(PIXELS)
    )
    return b"".join(bytes((0, round(128 + 127 * crest), 200)) for crest in crests)


if __name__ == "__main__":
    recording = b"".join(PROTOCOLS["TPM2"](frame(number)) for number in range(FRAMES))
    Path(__file__).with_name("waves.tpm2").write_bytes(recording)
