"""Who may talk to the workbench. It can read and write the user's files, so no other user or web page may."""

import secrets
from typing import NamedTuple

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..inputs import limits

_LARGEST_REQUEST = limits.TABLE_BYTES + 100_000  # a file, and the form that carries it
_NO_TOKEN = (
    "This address lacks the workbench's access token, or the workbench has been started again.\n\n"
    "Open the address that `softground app` printed last. Any unsaved changes are kept in this browser."
)


class _Refusal(NamedTuple):
    status: int
    reason: str


class Guard:
    """Checks the host, the origin and the token of every request and socket.

    The token comes in the address once, and in a cookie from then on. Checking the host stops another site from
    pointing its own name at this computer. The content security policy keeps the page from asking for anything
    elsewhere, and other pages from framing it.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app, self._token = app, token
        self._cookie = f"softground-{port}"  # a browser shares its cookies among ports
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(refusal.reason, refusal.status)(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._add_headers(MutableHeaders(scope=message), request)
            await send(message)

        return await self.app(scope, receive, send_with_headers)

    def _refusal(self, request: HTTPConnection) -> _Refusal | None:
        headers, only_reads = request.headers, request.scope.get("method") in ("GET", "HEAD")
        if (host := headers.get("host")) not in self._hosts:
            return _Refusal(403, "The workbench answers only at the address that it printed.")
        own = f"http://{host}"
        if headers.get("origin", own if only_reads else None) != own:
            return _Refusal(403, "The workbench does not answer other pages.")
        is_own_page = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        has_cookie = is_own_page and self._is_token(request.cookies.get(self._cookie))
        if not (has_cookie or self._is_token(request.query_params.get("token"))):
            return _Refusal(403, _NO_TOKEN)
        if "transfer-encoding" in headers or int(headers.get("content-length", 0)) > _LARGEST_REQUEST:
            return _Refusal(413, f"The file is larger than the limit of {limits.TABLE_BYTES / 1e6:g} MB.")
        return None

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _add_headers(self, headers: MutableHeaders, request: HTTPConnection) -> None:
        headers["content-security-policy"] = (
            "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "  # Vue compiles its templates in the page
            f"connect-src 'self' ws://{request.headers['host']}; frame-ancestors 'none'; form-action 'self'"
        )
        headers["referrer-policy"] = "same-origin"
        headers["x-content-type-options"] = "nosniff"
        if self._is_token(request.query_params.get("token")):
            headers.append("set-cookie", f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict")
