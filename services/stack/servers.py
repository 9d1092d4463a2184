"""Kafka and Neo4j together, on loopback, with their data in one folder."""

import logging
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from ..model.errors import FootfallError
from .java import fetch_jars, find_java
from .kafka import Kafka
from .neo4j import Neo4j
from .process import AbortedError, wait_until_vacant
from .state import renew_state, write_private

__all__ = ["AbortedError", "Stack"]

log = logging.getLogger(__name__)


class Stack:
    """Entering starts both servers, and returns when they answer. Leaving stops them.

    While they run, `folder/stack.env` holds `env`. Setting `stop` during the start makes it raise
    `AbortedError`. `kafka` and `neo4j` are further settings of each server, in whose values `{}`
    stands for the stack's own.
    """

    kafka: Kafka
    neo4j: Neo4j
    env: dict[str, str]

    def __init__(
        self,
        folder: Path,
        stop: threading.Event | None = None,
        *,
        kafka: Mapping[str, str] | None = None,
        neo4j: Mapping[str, str] | None = None,
    ) -> None:
        self._kafka_settings, self._neo4j_settings = kafka or {}, neo4j or {}
        self.env_file = folder.absolute() / "stack.env"
        self._home = folder.absolute() / "stack"
        self._stop = stop or threading.Event()
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as cleanup:
            try:
                self._open(cleanup)
            except OSError as error:
                place = error.filename or self._home
                raise FootfallError(f"cannot run the stack: {place}: {error.strerror}") from error
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def wait(self, stop: threading.Event) -> None:
        """Block until `stop` is set. Raises, with the end of its log, if a server dies."""
        while not stop.wait(0.2):
            self.kafka.check()
            self.neo4j.check()

    def _open(self, cleanup: ExitStack) -> None:
        self._claim_folder(cleanup)
        self.env_file.unlink(missing_ok=True)
        java = find_java()
        for kind in (Kafka, Neo4j):
            fetch_jars(kind.name, kind.artifacts, self._stop)
            (self._home / kind.name.lower()).mkdir(exist_ok=True)
            wait_until_vacant(self._home / kind.name.lower(), self._stop)

        state = renew_state(self._home / "stack.json")
        abort = threading.Event()
        self.kafka = Kafka(self._home / "kafka", state, java, abort, self._kafka_settings)
        self.neo4j = Neo4j(self._home / "neo4j", state, java, abort, self._neo4j_settings)
        cleanup.callback(self._stop_both)
        self._start_both(abort)

        self.env = {
            "FOOTFALL_KAFKA": self.kafka.address,
            "FOOTFALL_NEO4J": self.neo4j.address,
            "FOOTFALL_NEO4J_PASSWORD": state.password,
            "FOOTFALL_SECRET": state.secret,
        }
        cleanup.callback(self.env_file.unlink, missing_ok=True)
        write_private(self.env_file, "".join(f"{k}={v}\n" for k, v in self.env.items()))

    def _claim_folder(self, cleanup: ExitStack) -> None:
        self._home.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = FileLock(self._home / "stack.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise FootfallError(
                f"a stack is already running in {self._home.parent}. "
                "Use that one, stop it, or choose another --data."
            ) from None
        cleanup.callback(lock.release)

    def _start_both(self, abort: threading.Event) -> None:
        log.info("starting Kafka and Neo4j in %s", self._home)
        with ThreadPoolExecutor() as pool:
            starting = {pool.submit(server.start) for server in (self.kafka, self.neo4j)}
            try:
                while starting:
                    started, starting = wait(starting, 0.1)
                    for start in started:
                        start.result()
                    if self._stop.is_set():
                        raise AbortedError
            except BaseException:
                abort.set()
                raise

    def _stop_both(self) -> None:
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda server: server.stop(), (self.kafka, self.neo4j)))
