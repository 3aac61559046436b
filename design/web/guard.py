"""The checks that every request passes first, and the headers that every answer carries."""

import re
from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from design.web.access import Access
from design.web.problems import problem

MAX_BODY = 128 * 1024
MAX_UPLOAD = 4 << 20
_TAKING_FILES = ("/studies", "/comparisons", "/improvements")
MAX_ADDRESS = 8 * 1024
_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "private, no-cache",
}


def _is_cross_site(request: Request, access: Access) -> bool:
    """Another site may link to a page, and do nothing else. A browser's own verdict holds behind any proxy."""
    headers = request.headers
    site = headers.get("sec-fetch-site", "none")
    if site == "same-origin":
        return False
    if "origin" in headers and not access.is_own_origin(request):
        return True
    if site == "none":
        return False
    followed_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
    return not followed_link or request.scope["path"].startswith("/api/")


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    def _refusal(self, request: Request) -> Response | None:
        path, query = request.scope["path"], request.scope["query_string"].decode("latin-1")
        if not self._access.answers_to(request):
            host = request.headers.get("host", "")[:100]
            return problem(request, 400, f"this service was not started to answer to the host name {host!r}")
        if _is_cross_site(request, self._access):
            return problem(request, 403, "a request must come from this service's own pages, not from another site")
        if len(path) + len(query) > MAX_ADDRESS:
            return problem(request, 414, f"the address must have at most {MAX_ADDRESS:,} characters")
        if path in ("/login", "/logout") or path.startswith("/static/") or self._access.admits(request):
            return None
        if not path.startswith("/api/") and "text/html" in request.headers.get("accept", ""):
            return RedirectResponse("/login?" + urlencode({"next": f"{path}?{query}".rstrip("?")}), 303)
        detail = "the token must be sent as 'Authorization: Bearer TOKEN'"
        return problem(request, 401, detail, headers={"WWW-Authenticate": "Bearer"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        root = self._access.root
        if root and f"{scope['path']}/".startswith(f"{root}/"):  # a proxy may pass the root on, or drop it
            scope = {**scope, "path": scope["path"].removeprefix(root) or "/"}

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(raw=list(message["headers"]))
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                for name in {"location", "link"} & set(headers.keys()):
                    headers[name] = re.sub("^(<?)/", rf"\1{root}/", headers[name])
                message = {**message, "headers": headers.raw}
            await send(message)

        request, body, more = Request(scope), bytearray(), True
        refusal, most = self._refusal(request), MAX_UPLOAD if scope["path"].endswith(_TAKING_FILES) else MAX_BODY
        while more and refusal is None:
            message = await receive()
            if message["type"] == "http.disconnect":
                return None
            body += message.get("body", b"")
            more = message.get("more_body", False)
            if len(body) > most:
                refusal = problem(request, 413, f"the body must have at most {most:,} bytes")
        unread: list[Message] = [{"type": "http.request", "body": bytes(body)}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await (refusal or self._app)(scope, replay, send_with_headers)
