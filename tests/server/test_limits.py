"""The limits, on the application itself, with no socket."""

import asyncio
from types import SimpleNamespace

import pytest
from starlette.responses import Response

from chunkparse import ChunkparseError, Tree
from chunkparse.server import corenlp, guards, limits, running
from chunkparse.trees.tregex.matcher import compile_pattern


async def status_of(app, host="127.0.0.1", path="/x"):
    scope = {"type": "http", "method": "GET", "path": path, "headers": [(b"host", host.encode())]}
    sent = []

    async def send(message):
        sent.append(message)

    await app(scope, None, send)
    return sent[0]["status"]


def test_the_rate_is_limited_and_recovers(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(limits, "MAX_RATE", 3)
    monkeypatch.setattr(guards, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    app = guards.Guards(Response(), "127.0.0.1")
    assert [asyncio.run(status_of(app)) for _ in range(4)] == [200, 200, 200, 429]
    clock[0] += 0.5
    assert [asyncio.run(status_of(app)) for _ in range(2)] == [200, 429]


def test_requests_under_way_are_limited():
    async def slow(scope, receive, send):
        await asyncio.sleep(0)
        await Response()(scope, receive, send)

    async def crowd(app):
        paths = ["/x"] * (limits.MAX_AT_ONCE + 2) + ["/live"]
        return await asyncio.gather(*(status_of(app, path=path) for path in paths))

    statuses = asyncio.run(crowd(guards.Guards(slow, "127.0.0.1")))
    assert statuses == [200] * limits.MAX_AT_ONCE + [429, 429, 200]


def test_an_open_server_answers_to_addresses_but_not_to_strange_names():
    hosts = ("192.0.2.1:9000", "[::1]:9000", "other.example")
    for listening, expected in (("0.0.0.0", [200, 200, 403]), ("127.0.0.1", [403, 200, 403])):
        app = guards.Guards(Response(), listening)
        assert [asyncio.run(status_of(app, host)) for host in hosts] == expected


@pytest.mark.parametrize(("address", "warns"), [("0.0.0.0", True), ("127.0.0.1", False)])
def test_listening_beyond_loopback_gets_a_warning(address, warns, monkeypatch):
    listener = SimpleNamespace(getsockname=lambda: (address, 9), setsockopt=lambda *_: None)
    monkeypatch.setattr(running.uvicorn.Server, "run", lambda *_: None)
    told = []
    running.serve_forever(SimpleNamespace(model_name="m"), [listener], address, False, told.append)
    assert told[0].startswith("warning: listening on") == warns
    assert "http://127.0.0.1:9/" in told[-1]


def test_a_slow_search_is_given_up(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TREGEX_SECONDS", -1)
    with pytest.raises(ChunkparseError, match="which is the limit"):
        corenlp._match_objects("a", [Tree(("a",), ("DT",))], compile_pattern("DT"))
