"""The web application: its routes, its own files, and how a fault becomes a response."""

from importlib.resources import files

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from chunkparse.pipeline.shared_parser import BusyError
from chunkparse.pipeline.workspace import Workspace
from chunkparse.server import corenlp, downloads, page_routes
from chunkparse.server.exchange import json_response
from chunkparse.server.guards import Guards
from chunkparse.support.errors import ChunkparseError
from chunkparse.trees.tregex.parser import PatternError

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_FROM_REPORTS = ("page.css", "tree_page/trees.css", "tree_page/choose.js")


def build_app(workspace: Workspace, host: str) -> ASGIApp:
    """Make the application for a server that listens on this host."""
    routes = [
        *_own_files(),
        *corenlp.ROUTES,
        Mount("/api", routes=page_routes.ROUTES),
        Mount("/download", routes=downloads.ROUTES),
    ]
    faults = (ChunkparseError, HTTPException, ClientDisconnect, OSError)
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(faults, _refusal))
    app.state.workspace = workspace
    return Guards(app, host)


def _own_files() -> list[Route]:
    """Each file has a route of its own, so no part of a URL ever becomes a path."""
    found = [
        *files("chunkparse.server").joinpath("static").iterdir(),
        *map(files("chunkparse.reports").joinpath, _FROM_REPORTS),
    ]
    return [
        Route(
            "/" if file.name == "index.html" else f"/static/{file.name}",
            Response(file.read_bytes(), media_type=_MEDIA_TYPES[suffix]),
            methods=["GET"],
        )
        for file in found
        if (suffix := file.name.rpartition(".")[2]) in _MEDIA_TYPES
    ]


async def _refusal(request: Request, error: Exception) -> Response:
    """The page gets JSON, and CoreNLP's clients get the plain text that they expect."""
    status, message = 400, str(error)
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, BusyError):
        status = 429
    elif isinstance(error, OSError):
        status, message = 507, f"the server cannot keep this: {error.strerror}."
    if not request.url.path.startswith("/api/"):
        return PlainTextResponse(f"error: {message}\n".encode(errors="replace"), status)
    if isinstance(error, PatternError):
        return json_response({"error": error.cause, "column": error.column}, status)
    return json_response({"error": message}, status)
