"""What the routes share in reading a request and making a response."""

import json
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from chunkparse.server import limits
from chunkparse.server.guards import read_body
from chunkparse.server.workspace import Workspace
from chunkparse.support.errors import UsageError, excerpt
from chunkparse.trees.tregex.matcher import TreePattern, compile_pattern


def workspace_of(request: Request) -> Workspace:
    return request.app.state.workspace


def json_response(value: Any, status: int = 200) -> Response:
    """It is all ASCII, so that no client has to guess its charset."""
    return Response(json.dumps(value), status, media_type="application/json")


async def read_json(request: Request) -> dict[str, Any]:
    """Return the body, which must be a JSON object."""
    body = await read_body(request, limits.MAX_JSON, f"{limits.MAX_JSON >> 20} MB")
    try:
        given = json.loads(body, parse_constant=int)  # which refuses NaN and Infinity
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise UsageError("the request is not a JSON object. Reload the page.")
    return given


def number_of(request: Request, name: str) -> int | None:
    """Return a parameter that is a whole number, or None if it is not given."""
    if not (given := request.query_params.get(name)):
        return None
    if not (given.isascii() and given.isdecimal() and len(given) < 10):
        raise UsageError(f"{name} is {excerpt(given)}. Give a whole number.")
    return int(given)


def pattern_of(request: Request) -> TreePattern:
    if not (text := request.query_params.get("pattern", "")).strip():
        raise UsageError("the parameter pattern is missing. Give one, such as 'NP < PP'.")
    if len(text) > limits.MAX_PATTERN:
        raise UsageError(f"the pattern is over the limit of {limits.MAX_PATTERN:,} characters.")
    return compile_pattern(text)
