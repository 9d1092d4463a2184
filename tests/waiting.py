"""Waiting for what another thread or process does."""

import time


def wait_until(condition, seconds=60):
    """Returns the condition's first true value."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "it never happened"
        time.sleep(min(0.02 + waited / 10, 0.2))  # leave the processor to what is awaited
    return value
