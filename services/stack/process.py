"""Child processes that log to a file and do not outlive this one."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ..model.errors import FootfallError
from . import keeper

_TAIL_BYTES, _TAIL_LINES = 64_000, 15


class AbortedError(FootfallError):
    """The start was called off. Whatever had started has been stopped."""

    def __init__(self) -> None:
        super().__init__("stopped before Kafka and Neo4j were ready")


def pause(stop: threading.Event) -> None:
    if stop.wait(0.1):
        raise AbortedError


def acquire(lock: FileLock, stop: threading.Event) -> None:
    while True:
        with suppress(Timeout):
            lock.acquire(blocking=False)
            return
        pause(stop)


def wait_until_vacant(home: Path, stop: threading.Event) -> None:
    """Wait for a process that a killed run left in `home`, and that is still shutting down."""
    lock = FileLock(home / "running.lock")
    acquire(lock, stop)
    lock.release()


class Process:
    """A command that runs in `home`, one at a time, and writes to `home/output.log`."""

    def __init__(
        self, name: str, home: Path, command: Sequence[str], env: Mapping[str, str] | None = None
    ) -> None:
        self._name = name
        self._log = home / "output.log"
        with self._log.open("wb") as output:
            self._keeper = subprocess.Popen(
                [sys.executable, "-P", keeper.__file__, str(home / "running.lock"), *command],
                cwd=home,
                env={**os.environ, **(env or {})},
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                start_new_session=True,  # Ctrl-C is for the parent, which then stops this in order
            )

    def finish(self, stop: threading.Event) -> None:
        """Wait for the command to succeed."""
        try:
            while self._keeper.poll() is None:
                pause(stop)
            if self._keeper.returncode:
                raise self.failure(f"failed with status {self._keeper.returncode}")
        finally:
            self.stop()

    def check(self) -> None:
        """Raise if the command has ended."""
        if self._keeper.poll() is not None:
            raise self.failure(f"ended with status {self._keeper.returncode}")

    def stop(self) -> None:
        with suppress(OSError):
            self._keeper.communicate(b"\n")
        if self._keeper.wait() < 0:  # the keeper was killed, so its command may be left
            with suppress(ProcessLookupError):
                os.killpg(self._keeper.pid, signal.SIGKILL)

    def failure(self, what: str) -> FootfallError:
        try:
            with self._log.open("rb") as log:
                log.seek(max(0, self._log.stat().st_size - _TAIL_BYTES))
                lines = log.read().decode(errors="replace").splitlines()
        except OSError as error:
            lines = [f"(it cannot be read: {error.strerror})"]
        # Java's stack frames would crowd out the cause.
        said = [line for line in lines if line.strip() and not line.startswith(("\tat ", "\t..."))]
        tail = "".join(f"\n  {line[:400]}" for line in said[-_TAIL_LINES:])
        return FootfallError(f"{self._name} {what}. The end of {self._log}:{tail}")
