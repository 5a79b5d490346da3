"""`make bench`: every speed and memory figure, measured on the emulated Pico in emulated time."""
