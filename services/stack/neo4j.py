"""Neo4j Community, with Bolt alone. It is under the GPL, so it is fetched and never shipped."""

from neo4j import GraphDatabase
from neo4j.exceptions import AuthError, DriverError, Neo4jError

from ..model.errors import FootfallError
from .server import Server
from .state import write_private

_SETTINGS = """\
server.default_listen_address=127.0.0.1
server.bolt.enabled=true
server.bolt.listen_address=127.0.0.1:{port}
server.bolt.advertised_address=127.0.0.1:{port}
server.http.enabled=false
dbms.usage_report.enabled=false
client.allow_telemetry=false
server.memory.pagecache.size=512m
db.tx_log.preallocate=false
db.tx_log.rotation.retention_policy=256M size
dbms.security.auth_enabled=true
"""
_OPENED = ("java.nio", "java.io", "sun.nio.ch")
# In its first minute, Java spends more on compiling Neo4j than on running it. Less inlining halves
# that, which counts where cores are few.
_COMPILER = ("-XX:MaxInlineLevel=5", "-XX:InlineSmallCode=800", "-XX:FreqInlineSize=80")


class Neo4j(Server):
    name = "Neo4j"
    artifacts = ("org.neo4j:neo4j:5.26.30",)

    @property
    def address(self) -> str:
        return f"bolt://127.0.0.1:{self.port}"

    def _environment(self) -> dict[str, str]:
        return {"NEO4J_HOME": str(self.home), "NEO4J_CONF": str(self.home / "conf")}

    def _prepare(self) -> None:
        (self.home / "conf").mkdir(exist_ok=True)
        settings = self._settings(_SETTINGS.format(port=self.port))
        (self.home / "conf" / "neo4j.conf").write_text(settings)
        if not (self.home / "data" / "databases" / "system").exists():
            # In a file, because every user of the machine can read a command line.
            command = f"org.neo4j.cli.AdminTool dbms set-initial-password {self._state.password}"
            write_private(self.home / "password.args", command)
            try:
                self._run_tool("@password.args")
            finally:
                (self.home / "password.args").unlink()

    def _arguments(self) -> list[str]:
        return [
            "-Xmx1g",
            "-XX:+IgnoreUnrecognizedVMOptions",
            *_COMPILER,
            "-Dfile.encoding=UTF-8",
            *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in _OPENED),
            "org.neo4j.server.CommunityEntryPoint",
            f"--home-dir={self.home}",
            f"--config-dir={self.home / 'conf'}",
            "--console-mode",
        ]

    def _answers(self) -> bool:
        auth = ("neo4j", self._state.password)
        try:
            with (
                GraphDatabase.driver(self.address, auth=auth, connection_timeout=2) as driver,
                driver.session(database="neo4j") as session,
            ):
                session.run("RETURN 1").consume()
        except AuthError:
            raise FootfallError(
                f"Neo4j refuses the password in {self.home.parent / 'stack.json'}. "
                "If you changed the password, put the new one there."
            ) from None
        except (Neo4jError, DriverError, OSError):
            return False
        return True
