"""Starting and stopping a server that runs from its jars."""

import logging
import socket
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from .java import fetch_jars
from .process import Process, pause
from .state import State

log = logging.getLogger(__name__)

_START_SECONDS = 600  # recovering a large store after a crash takes minutes


class Server(ABC):
    name: ClassVar[str]
    artifacts: ClassVar[tuple[str, ...]]

    def __init__(
        self, home: Path, state: State, java: str, stop: threading.Event, extra: Mapping[str, str]
    ) -> None:
        self.home = home
        self._extra = extra
        self.port = state.ports[self.name.lower()]
        self._state = state
        self._java = [java, "-cp", str(fetch_jars(self.name, self.artifacts, stop) / "*")]
        self._stop = stop
        self._process: Process | None = None

    def start(self) -> None:
        """Return once the server answers. Does nothing if it is running."""
        if self._process is not None:
            return
        self._prepare()
        process = self._run(self.name, *self._arguments())
        try:
            self._wait_for_answer(process)
        except BaseException:
            process.stop()
            raise
        self._process = process
        log.info("%s is ready on 127.0.0.1:%d", self.name, self.port)

    def stop(self) -> None:
        """Return once the server has shut down."""
        process, self._process = self._process, None
        if process is not None:
            process.stop()
            log.info("%s has stopped", self.name)

    def check(self) -> None:
        """Raise if the server has ended without being told to."""
        if process := self._process:
            process.check()

    @abstractmethod
    def _prepare(self) -> None:
        """Write the settings, and set up the data folder if it is new."""

    @abstractmethod
    def _arguments(self) -> list[str]:
        """Those of `java` that run the server, in its home."""

    @abstractmethod
    def _answers(self) -> bool:
        """Whether a client can work. Asked once the port is open."""

    def _settings(self, own: str) -> str:
        """Lines of `key=value`, with the extra settings. In those, `{}` is the key's own value."""
        settings = dict(line.split("=", 1) for line in own.splitlines())
        for key, value in self._extra.items():
            settings[key] = value.replace("{}", settings.get(key, ""))
        return "".join(f"{key}={value}\n" for key, value in settings.items())

    def _environment(self) -> dict[str, str]:
        return {}

    def _run(self, name: str, *arguments: str) -> Process:
        return Process(name, self.home, [*self._java, *arguments], self._environment())

    def _run_tool(self, *arguments: str) -> None:
        quick = "-XX:TieredStopAtLevel=1"
        self._run(f"Setting up {self.name}", quick, *arguments).finish(self._stop)

    def _wait_for_answer(self, process: Process) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not (self._listens() and self._answers()):
            process.check()
            if time.monotonic() > deadline:
                raise process.failure(f"did not answer within {_START_SECONDS} s")
            pause(self._stop)

    def _listens(self) -> bool:
        with socket.socket() as probe:
            probe.settimeout(1)
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
