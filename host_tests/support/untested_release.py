"""A `main.py` with which the firmware takes its MicroPython for a release that no test runs."""

from lumabus import paths

MAIN = b"from controller.links.choice import TESTED_RELEASES\nTESTED_RELEASES.clear()\n"
MAIN += (paths.FIRMWARE / "main.py").read_bytes()
