"""`make bench`: every speed and memory figure, measured on the emulated boards in emulated time."""
