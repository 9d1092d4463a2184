"""TLS towards servers: the files that it needs, and what its failures mean."""

import socket
import ssl
from pathlib import Path

from ..model.errors import FootfallError

PROBE_SECONDS = 2

_OUT_OF_DATE, _WRONG_NAME = (9, 10), (62, 64)  # OpenSSL's verification codes


def trusting(ca: Path | None, setting: str) -> ssl.SSLContext:
    """Checks a server's name and certificate: against `ca`, or else the system's authorities."""
    try:
        return ssl.create_default_context(cafile=ca)
    except ssl.SSLError:
        raise FootfallError(f"{setting}: {ca} holds no certificate in PEM form") from None
    except OSError as error:
        raise FootfallError(f"{setting}: cannot read {ca}: {error.strerror}") from None


def distrust(error: ssl.SSLCertVerificationError, host: str, server: str) -> str:
    """Why a certificate was refused. `server` is the setting that holds the address."""
    if error.verify_code in _WRONG_NAME:
        return f"its certificate is not for the name {host}. In --{server}, use a name that it has."
    if error.verify_code in _OUT_OF_DATE:
        return f"its {error.verify_message}. Renew it, or check this machine's clock."
    return (
        f"its certificate is not trusted ({error.verify_message}). "
        f"Give the authority that signed it with --{server}-ca."
    )


def shake_hands(host: str, port: int, context: ssl.SSLContext) -> None:
    with socket.create_connection((host, port), PROBE_SECONDS) as plain:
        context.wrap_socket(plain, server_hostname=host.rstrip(".")).close()


def speaks_tls(host: str, port: int) -> bool:
    try:
        shake_hands(host, port, ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
    except OSError as error:
        return isinstance(error, ssl.SSLCertVerificationError)  # this context trusts nobody
    return True
