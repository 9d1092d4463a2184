"""What a stack keeps between runs besides its data: ports and credentials."""

import json
import random
import secrets
import socket
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from ..model.errors import FootfallError
from ..runtime.durable import replacing

VERSION = 1

# Below the ports that systems lend to outgoing connections, which could take one between runs.
_PORTS = range(20_000, 32_768)

Port = Annotated[int, Field(ge=1, le=65535)]
Word = Annotated[str, Field(pattern=r"^[\w-]{8,}$")]  # needs no quoting, wherever it is written


class State(BaseModel):
    version: int = VERSION
    cluster_id: Word
    password: Word
    secret: Word
    ports: dict[str, Port] = {}


def renew_state(path: Path) -> State:
    """The saved state or a new one, with another port for each that has been taken. It is saved."""
    state = _load(path)
    for name in ("kafka", "controller", "neo4j"):
        if name not in state.ports or not _is_free(state.ports[name]):
            state.ports[name] = free_port(set(state.ports.values()))
    write_private(path, state.model_dump_json(indent=2) + "\n")
    return state


def write_private(path: Path, text: str) -> None:
    """Replace a file in one step, with one that only its owner can read."""
    with replacing(path) as file:
        file.write(text.encode())


def _load(path: Path) -> State:
    if not path.exists():
        return State(
            cluster_id=secrets.token_hex(11)[:21] + "A",  # 16 bytes in base 64
            password=secrets.token_hex(16),
            secret=secrets.token_hex(32),
        )
    try:
        saved = json.loads(path.read_bytes())
        if saved["version"] > VERSION:
            raise FootfallError(f"{path} was written by a newer Footfall. Upgrade this one.")
        return State.model_validate(saved)
    except (ValueError, KeyError, TypeError):
        raise FootfallError(
            f"{path} is damaged. Restore it, or delete {path.parent} to start with empty servers."
        ) from None


def free_port(taken: set[int]) -> int:
    for port in random.SystemRandom().sample(_PORTS, 200):
        if port not in taken and _is_free(port):
            return port
    raise FootfallError(f"found no free port on 127.0.0.1 from {_PORTS[0]} to {_PORTS[-1]}")


def _is_free(port: int) -> bool:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True
