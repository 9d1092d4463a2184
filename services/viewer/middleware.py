"""What every response gets: protective headers, and a count."""

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..runtime import telemetry

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' blob:; "  # a PNG is painted from the exported SVG
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'; "
    "require-trusted-types-for 'script'"  # the browser itself refuses innerHTML
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Without it browsers guess, and mix one release's modules with another's.
    "Cache-Control": "no-cache",
}


class EveryResponse:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "HEAD":
            # FastAPI routes no HEAD. The server, which keeps the original, drops the body.
            scope = {**scope, "method": "GET"}

        async def finish(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                # The route's pattern, since paths would make labels without end.
                route = getattr(scope.get("route"), "path", "other")
                telemetry.HTTP_REQUESTS.labels(route, message["status"]).inc()
            await send(message)

        await self._app(scope, receive, finish)
