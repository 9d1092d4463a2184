"""Whether this process can do its work, and the port that says so."""

import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from ..model.errors import FootfallError
from . import telemetry

log = logging.getLogger(__name__)

PROBES = ("/metrics", "/healthz", "/readyz")
_PLAIN = "text/plain; charset=utf-8"


class Health:
    """The process is ready while none of its parts has a problem."""

    def __init__(self) -> None:
        self._problems: dict[str, str | None] = {}

    def report(self, part: str, problem: str | None) -> None:
        self._problems[part] = problem
        telemetry.RETRIES.labels(part)  # from 0, so that the first one shows as an increase
        telemetry.READY.labels(part).set(problem is None)

    def problems(self) -> list[str]:
        return [f"{part}: {text}" for part, text in self._problems.copy().items() if text]

    def answer(self, probe: str) -> tuple[int, str, bytes]:
        """The status, content type and body for one of `PROBES`."""
        if probe == "/metrics":
            return 200, CONTENT_TYPE_LATEST, generate_latest()
        if probe == "/readyz" and (problems := self.problems()):
            return 503, _PLAIN, "".join(f"{problem}\n" for problem in problems).encode()
        return (200, _PLAIN, b"ok\n") if probe in PROBES else (404, _PLAIN, b"not found\n")


def listen(host: str, port: int) -> socket.socket:
    """A listening socket, or a message that says why there is none."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise FootfallError(
            f"cannot listen on {host}:{port}: {error.strerror}. Choose another --port or --host."
        ) from error


@contextmanager
def serving_probes(health: Health, listener: socket.socket) -> Iterator[None]:
    """Answer `PROBES` in the background, for a worker that has no other HTTP server."""

    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def do_GET(self) -> None:
            status, content_type, body = health.answer(self.path.partition("?")[0])
            self.send_response(status)
            self.send_header("Content-Type", content_type)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: object) -> None:
            """Probes come every few seconds, and are not worth a line each."""

    with ThreadingHTTPServer(("", 0), Handler, bind_and_activate=False) as server:
        server.socket.close()
        server.socket = listener
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        log.info("metrics and health on port %d", listener.getsockname()[1])
        try:
            yield
        finally:
            server.shutdown()
