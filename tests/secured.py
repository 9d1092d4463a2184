"""Throwaway certificates, and the settings that give a stack TLS and SASL beside its plain ports.

The servers' certificate is for 127.0.0.1 alone, so `localhost` is a wrong name for them.
"""

import subprocess

from kafka import KafkaAdminClient
from kafka.admin import UserScramCredentialUpsertion

from footfall.stack.state import free_port
from tests import needs
from tests.waiting import wait_until

USER, PASSWORD = "ann", "correct-horse-9"
_LISTENERS = {"SIGNED": "SASL_SSL", "MUTUAL": "SSL"}
_MODULES = "org.apache.kafka.common.security"


class Secured:
    """Give `kafka` and `neo4j` to a `Stack`.

    Kafka then asks for a password at `signed`, and for a client's certificate at `mutual`. Neo4j
    speaks TLS to those who want it, on its one port.
    """

    def __init__(self, folder):
        self.folder = folder
        self.ca, self.other_ca = self._issue("ca"), self._issue("other-ca")
        self._issue("server", "-addext", "subjectAltName=IP:127.0.0.1")
        self.certificate, self.key = self._issue("client"), folder / "client.key"
        both = [(folder / name).read_text() for name in ("server.key", "server.pem")]
        (folder / "keystore.pem").write_text("".join(both))
        first = free_port(set())
        self.signed, self.mutual = f"127.0.0.1:{first}", f"127.0.0.1:{free_port({first})}"

    @property
    def kafka(self):
        listeners = f"{{}},SIGNED://{self.signed},MUTUAL://{self.mutual}"
        protocols = {"PLAINTEXT": "PLAINTEXT", "CONTROLLER": "PLAINTEXT", **_LISTENERS}
        return {
            "listeners": listeners,
            "advertised.listeners": listeners,
            "listener.security.protocol.map": ",".join(map(":".join, protocols.items())),
            "ssl.keystore.type": "PEM",
            "ssl.keystore.location": str(self.folder / "keystore.pem"),
            "ssl.truststore.type": "PEM",
            "ssl.truststore.location": str(self.ca),
            "listener.name.mutual.ssl.client.auth": "required",
            "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
            "listener.name.signed.plain.sasl.jaas.config": (
                f'{_MODULES}.plain.PlainLoginModule required user_{USER}="{PASSWORD}";'
            ),
            "listener.name.signed.scram-sha-512.sasl.jaas.config": (
                f"{_MODULES}.scram.ScramLoginModule required;"
            ),
        }

    @property
    def neo4j(self):
        return {
            "server.bolt.tls_level": "OPTIONAL",
            "dbms.ssl.policy.bolt.enabled": "true",
            "dbms.ssl.policy.bolt.base_directory": str(self.folder),
            "dbms.ssl.policy.bolt.private_key": "server.key",
            "dbms.ssl.policy.bolt.public_certificate": "server.pem",
            "dbms.ssl.policy.bolt.client_auth": "NONE",
        }

    def add_scram_user(self, servers):
        """SCRAM's users are kept in the running cluster, not in its settings."""
        user = UserScramCredentialUpsertion(USER, "SCRAM-SHA-512", PASSWORD)
        with KafkaAdminClient(bootstrap_servers=servers) as admin:
            admin.alter_user_scram_credentials([user])
            wait_until(lambda: USER in admin.describe_user_scram_credentials(), 30)

    def _issue(self, name, *options):
        command = f"req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN={name}"
        command += f" -keyout {name}.key -out {name}.pem"
        if name.endswith("ca"):
            command += " -addext keyUsage=keyCertSign"
        else:
            command += " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
        openssl = needs.program("openssl")
        subprocess.run(
            [openssl, *command.split(), *options], cwd=self.folder, check=True, capture_output=True
        )
        return self.folder / f"{name}.pem"
