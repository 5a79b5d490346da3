import micropython

micropython.kbd_intr(-1)  # first of all: a host may already be sending frames that hold 03h

from controller.runtimes import start  # noqa: E402

start()
