"""Refuses requests from other sites, and those that are too large or too many."""

import asyncio
import ipaddress
import re
import socket
import time
from collections.abc import Iterable
from urllib.parse import unquote_to_bytes, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from chunkparse.server import limits

_MOST_CLIENTS = 10_000
_ALWAYS_ANSWERED = ("/live", "/ping")  # a supervisor would restart a server that refused these
_PERCENT_ENCODED = re.compile(rb"(?>(?:[^\s%]|%[0-9A-Fa-f]{2})*)")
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
        self._app = app
        self._is_open = not is_loopback(host)
        self._names = {host.lower()}
        if self._is_open:
            self._names.add(socket.gethostname().lower())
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
        if scope["path"] in _ALWAYS_ANSWERED:
            return None
        if self._under_way >= limits.MAX_AT_ONCE:
            return _refusal(
                429, f"{limits.MAX_AT_ONCE} requests are under way, which is the limit."
            )
        if len(self._allowances) > _MOST_CLIENTS:
            self._allowances.clear()
        # Each address has an allowance, which a request uses and time fills again.
        client = scope["client"][0] if scope.get("client") else ""
        now = time.monotonic()
        left, since = self._allowances.get(client, (limits.MAX_RATE, now))
        left = min(left + (now - since) * limits.MAX_RATE, limits.MAX_RATE)
        if left < 1:
            return _refusal(429, f"the limit is {limits.MAX_RATE:,} requests a second.")
        self._allowances[client] = (left - 1, now)
        return None


def _refusal(status: int, cause: str) -> PlainTextResponse:
    if status == 429:
        return PlainTextResponse(f"error: {cause} Try again shortly.\n", 429, {"Retry-After": "1"})
    return PlainTextResponse(f"error: {cause}\n", status)


async def read_body(request: Request, most: int, limit: str) -> bytes:
    """Return the body, or refuse it as soon as it is known to have over `most` bytes."""
    refusal = HTTPException(413, f"the request is over the limit of {limit}. Send less at a time.")
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated) > most:
        raise refusal
    body = bytearray()
    blocks = aiter(request.stream())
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


async def read_text(request: Request, may_be_form: bool = False) -> str:
    """Return the body as text, in the charset that its Content-Type states or else in UTF-8."""
    content_type = request.headers.get("content-type", "")
    is_form = may_be_form and content_type.startswith("application/x-www-form-urlencoded")
    # A character takes up to four bytes, and in a form each of those may take three.
    most_bytes = limits.MAX_TEXT * (12 if is_form else 4)
    limit = f"{limits.MAX_TEXT:,} characters"
    body = await read_body(request, most_bytes, limit)
    # curl and wget call any body a form. One with a space in it was plainly not encoded as one.
    if is_form and _PERCENT_ENCODED.fullmatch(body):
        body = unquote_to_bytes(body.replace(b"+", b" "))
    charset = _parameter(content_type.split(";"), "charset") or "utf-8"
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
