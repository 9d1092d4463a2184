"""Runs a command for as long as standard input stays open: `keeper.py LOCK COMMAND...`.

The system closes that pipe however the parent ends, so even `kill -9` leaves no server behind.
LOCK is held until the command has ended. This file is run as a script.
"""

import os
import signal
import subprocess
import sys
import threading

from filelock import FileLock

GRACE_SECONDS = 60


def keep(lock: str, command: list[str]) -> int:
    released = threading.Event()

    def watch_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        released.set()

    def end(child: subprocess.Popen[bytes]) -> None:
        released.wait()
        child.terminate()
        try:
            child.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()

    threading.Thread(target=watch_parent, daemon=True).start()
    with FileLock(lock):
        if released.is_set():
            return 1
        signal.signal(signal.SIGTERM, lambda *_: released.set())
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        threading.Thread(target=end, args=(child,), daemon=True).start()
        status = child.wait()
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(keep(sys.argv[1], sys.argv[2:]))
