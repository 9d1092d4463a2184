"""What a request that may write must pass: it is small JSON, and no other web site sent it."""

import re
from ipaddress import ip_address

from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..model.settings import Settings
from .errors import RefusalError
from .schemas import Problem

MAX_BODY_BYTES = 4 * 2**20

_READS = ("GET", "HEAD", "OPTIONS")
_EVERY_ADDRESS = ("", "0.0.0.0", "::")
_PROXY_HINT = "If that is your proxy's name, add it to the setting allowed_hosts."


class WriteGuard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._names = {settings.host.lower(), *map(_without_port, settings.allowed_hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in _READS:
            await self._app(scope, receive, send)
            return
        request = Request(scope, receive)
        try:
            self._check_host(request)
            self._check_origin(request.headers)
            unread = [{"type": "http.request", "body": await _json_body(request)}]
        except ClientDisconnect:
            return
        except RefusalError as error:
            problem = Problem(error=error.code, message=str(error)).model_dump()
            await JSONResponse(problem, error.status)(scope, receive, send)
            return

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, replay, send)

    def _check_host(self, request: Request) -> None:
        """Another site can point its own name at 127.0.0.1, and then counts as the same origin."""
        address = request.scope["server"][0]
        if self._settings.host in _EVERY_ADDRESS or not _is_loopback(address):
            return
        name = _without_port(request.headers.get("host", "").lower())
        if not (_is_loopback(name) or name in self._names):
            message = f"this viewer listens on loopback, and takes no writes for the host {name!r}."
            raise RefusalError(403, "unknown_host", f"{message} {_PROXY_HINT}")

    def _check_origin(self, headers: Headers) -> None:
        """A browser's own verdict holds through any proxy, but it gives none over plain HTTP.

        A client that sends neither header is no browser, and no web page can steer it.
        """
        verdict, origin = headers.get("sec-fetch-site"), headers.get("origin")
        if verdict in ("same-origin", "none") or (verdict is None and origin is None):
            return
        own = headers.get("host", "").lower(), *self._settings.allowed_hosts
        if verdict is None and origin and origin.lower().partition("://")[2] in filter(None, own):
            return
        message = (
            f"writes are taken from the viewer's own page, not from {origin or 'another site'}"
        )
        raise RefusalError(403, "other_origin", message if verdict else f"{message}. {_PROXY_HINT}")


async def _json_body(request: Request) -> bytes:
    """A form cannot send this type, and a script elsewhere would have to ask first."""
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if kind != "application/json":
        raise RefusalError(415, "not_json", "send the body with Content-Type: application/json")
    too_large = RefusalError(413, "too_large", f"the body is over {MAX_BODY_BYTES // 2**20} MiB")
    if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            raise too_large
    return bytes(body)


def _without_port(host: str) -> str:
    return re.sub(r":\d*$", "", host).strip("[]").removesuffix(".")


def _is_loopback(name: str) -> bool:
    try:
        return ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
