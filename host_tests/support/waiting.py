"""Waits for what another thread or process does, however busy the machine is."""

import time

PATIENCE = 120  # seconds. It only ends a test that hangs: a passing one never comes near it.


def eventually(condition, seconds=PATIENCE):
    """Return True as soon as `condition()` holds, or False when the time is up."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.005)
    return True
