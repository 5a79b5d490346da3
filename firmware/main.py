import micropython

micropython.kbd_intr(-1)  # first of all: a host may already be sending frames that hold 03h

from controller.start import run  # noqa: E402

run()
