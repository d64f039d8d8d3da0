"""Refuses requests from other sites, and those that are too large or too many."""

import asyncio
import ipaddress
import socket
import time
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from chunkparse.server import limits

_MOST_CLIENTS = 10_000
_HEADERS = {
    # The drawings have style attributes, but no script may run that is not one of our files.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    return host.lower() == "localhost" or (
        _is_address(host) and ipaddress.ip_address(host).is_loopback
    )


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


class Guards:
    """ASGI middleware for a server that listens on `host`."""

    def __init__(self, app: ASGIApp, host: str) -> None:
        self._app, self._is_open = app, not is_loopback(host)
        self._names = {host.lower(), *[socket.gethostname().lower()] * self._is_open}
        self._under_way = 0
        self._allowances: dict[str, tuple[float, float]] = {}  # requests left, and since when

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if refusal := self._foreign(scope) or self._excessive(scope):
            await refusal(scope, receive, send_with_headers)
            return
        self._under_way += 1
        try:
            await self._app(scope, receive, send_with_headers)
        finally:
            self._under_way -= 1

    def _foreign(self, scope: Scope) -> PlainTextResponse | None:
        """Another site can make a browser ask us, or point a name of its own at our address."""
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        try:
            name = "" if "@" in host else urlsplit(f"//{host}").hostname or ""
        except ValueError:
            name = ""
        if not (name in self._names or is_loopback(name) or (self._is_open and _is_address(name))):
            return _refusal(403, "the Host header names another server. Use this one's address.")
        is_link = scope["path"] == "/" and scope["method"] == "GET"
        same_origin = headers.get("origin", f"http://{host}") == f"http://{host}"
        by_us = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if not (same_origin and (by_us or is_link)):
            return _refusal(403, "the request's Origin is another site, and only our page may ask.")
        return None

    def _excessive(self, scope: Scope) -> PlainTextResponse | None:
        if self._under_way >= limits.MAX_AT_ONCE:
            return _refusal(
                429, f"{limits.MAX_AT_ONCE} requests are under way, which is the limit."
            )
        if len(self._allowances) > _MOST_CLIENTS:
            self._allowances.clear()
        client, now = (scope.get("client") or ("",))[0], time.monotonic()
        left, since = self._allowances.get(client, (limits.MAX_RATE, now))
        left = min(left + (now - since) * limits.MAX_RATE, limits.MAX_RATE)
        self._allowances[client] = (left - (left >= 1), now)
        if left < 1:
            return _refusal(429, f"the limit is {limits.MAX_RATE:,} requests a second.")
        return None


def _refusal(status: int, cause: str) -> PlainTextResponse:
    again = {"Retry-After": "1"} if status == 429 else None
    return PlainTextResponse(
        f"error: {cause}{' Try again shortly.' * bool(again)}\n", status, again
    )


async def read_body(request: Request, most: int, limit: str) -> bytes:
    """Return the body, or refuse it as soon as it is known to have over `most` bytes."""
    refusal = HTTPException(413, f"the request is over the limit of {limit}. Send less at a time.")
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated) > most:
        raise refusal
    body, blocks = bytearray(), aiter(request.stream())
    try:
        while True:
            async with asyncio.timeout(limits.MAX_BODY_SECONDS):
                if (block := await anext(blocks, None)) is None:
                    return bytes(body)
            body += block
            if len(body) > most:
                raise refusal
    except TimeoutError:
        raise HTTPException(408, "the request's body stopped coming. Send it again.") from None


async def read_text(request: Request) -> str:
    """Return the body as text, in the charset that its Content-Type states or else in UTF-8."""
    limit = f"{limits.MAX_TEXT:,} characters"
    body = await read_body(request, 4 * limits.MAX_TEXT, limit)
    charset = _parameter(request.headers.get("content-type", "").split(";"), "charset") or "utf-8"
    try:
        text = body.decode(charset)
        text.encode()  # some codecs give half a character
    except (LookupError, ValueError):
        raise HTTPException(400, f"the text is not {charset!r}. Send it as UTF-8.") from None
    if len(text) > limits.MAX_TEXT:
        raise HTTPException(413, f"the text is over the limit of {limit}. Send less at a time.")
    return text


def _parameter(parts: Iterable[str], name: str) -> str:
    pairs = (part.strip().partition("=") for part in parts)
    return next((value.strip('"') for key, _, value in pairs if key.lower() == name), "")
