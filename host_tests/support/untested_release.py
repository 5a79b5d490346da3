"""A `main.py` with which the firmware takes its MicroPython for a release that no test runs."""

from lumabus import paths

MAIN = b"import controller.links\ncontroller.links.TESTED_RELEASES.clear()\n"
MAIN += (paths.FIRMWARE / "main.py").read_bytes()
