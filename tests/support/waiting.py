"""Waiting for something to become true, instead of for a fixed time."""

import time

# Generous, because a busy machine draws the map in software. Tests that pass do not wait for it.
TIMEOUT = 45


def eventually(check, what, seconds=TIMEOUT):
    """Returns the first true result of `check()`."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.1)
    return result
