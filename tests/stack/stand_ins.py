"""Small processes in place of the two JVMs, for tests of how a stack runs its servers."""

import sys
from pathlib import Path

from footfall.stack import server, servers
from footfall.stack.process import Process

_SERVER = """
import signal, socket, sys
def note(event):
    with open("history", "a") as history:
        print(event, file=history)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
note("started")
print("Started.", flush=True)
with socket.create_server(("127.0.0.1", int(sys.argv[1]))):
    signal.sigwait([signal.SIGTERM])
note("shut-down")
"""


def stand_in(patch):
    """Each server then notes in its `history` when it is set up, started and shut down."""

    def run(self, name, *_):
        return Process(name, self.home, [sys.executable, "-c", _SERVER, str(self.port)])

    def set_up(self, *_):
        with (self.home / "history").open("a") as history:
            print("set-up", file=history)
        (self.home / "data" / "databases" / "system").mkdir(parents=True, exist_ok=True)
        (self.home / "data" / "meta.properties").touch()

    patch.setattr(servers, "find_java", lambda: "java")
    for module in (server, servers):
        patch.setattr(module, "fetch_jars", lambda *_: Path())
    for kind in (servers.Kafka, servers.Neo4j):
        patch.setattr(kind, "_run", run)
        patch.setattr(kind, "_run_tool", set_up)
        patch.setattr(kind, "_answers", lambda self: True)
