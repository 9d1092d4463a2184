"""TLS and SASL towards Kafka."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn, Self

from ...model.errors import FootfallError
from ...model.settings import Settings
from ...runtime.tls import trusting


@dataclass(frozen=True)
class Security:
    tls: ssl.SSLContext | None = None
    mechanism: str | None = None
    user: str | None = None
    password: str | None = field(default=None, repr=False)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """Raises `FootfallError` for settings that do not go together, and for unusable files."""
        sasl, user, password = settings.kafka_sasl, settings.kafka_user, settings.kafka_password
        if sasl and not (user and password):
            raise FootfallError(
                "--kafka-sasl needs --kafka-user, and FOOTFALL_KAFKA_PASSWORD or "
                "--kafka-password-file"
            )
        if (user or password) and not sasl:
            raise FootfallError(
                "a user or password for Kafka needs --kafka-sasl: "
                "plain, scram-sha-256 or scram-sha-512"
            )
        if settings.kafka_key and not settings.kafka_certificate:
            raise FootfallError("--kafka-key needs --kafka-certificate")
        tls = None
        if settings.kafka_tls or settings.kafka_ca or settings.kafka_certificate:
            tls = trusting(settings.kafka_ca, "--kafka-ca")
            if settings.kafka_certificate:
                _add_certificate(tls, settings.kafka_certificate, settings.kafka_key)
        return cls(tls, sasl, user, password.get_secret_value() if password else None)

    @property
    def client_settings(self) -> dict[str, object]:
        """As kafka-python names them."""
        channel = "SSL" if self.tls else "PLAINTEXT"
        return {
            "security_protocol": f"SASL_{channel}" if self.mechanism else channel,
            "ssl_context": self.tls,
            "sasl_mechanism": self.mechanism and self.mechanism.upper(),
            "sasl_plain_username": self.user,
            "sasl_plain_password": self.password,
        }


UNSECURED = Security()


def _add_certificate(tls: ssl.SSLContext, certificate: Path, key: Path | None) -> None:
    def refuse_passphrase() -> NoReturn:  # OpenSSL would ask for it on the terminal
        raise FootfallError(f"--kafka-key: {key or certificate} is encrypted; give it decrypted")

    for setting, path in (("--kafka-certificate", certificate), ("--kafka-key", key)):
        try:
            if path:
                path.open("rb").close()
        except OSError as error:
            raise FootfallError(f"{setting}: cannot read {path}: {error.strerror}") from None
    try:
        tls.load_cert_chain(certificate, key, refuse_passphrase)
    except ssl.SSLError:
        raise FootfallError(
            f"--kafka-certificate and --kafka-key: there is no certificate with its own key, "
            f"in PEM form, in {certificate}{f' and {key}' if key else ''}"
        ) from None
