"""The web application: its routes, its own files, and how a fault becomes a response."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from chunkparse.server import corenlp
from chunkparse.server.corpus.notes import without_flags
from chunkparse.server.editor.treebank import ConflictError
from chunkparse.server.exchange import json_response
from chunkparse.server.guards import Guards
from chunkparse.server.page import downloads, editing, measures, search, trees
from chunkparse.server.page import files as file_routes
from chunkparse.server.shared_parser import BusyError
from chunkparse.server.workspace import Workspace
from chunkparse.support.errors import ChunkparseError
from chunkparse.trees.tregex.parser import PatternError

_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_SHARED_WITH_SAVED_PAGES = ("page.css", "tree_page/trees.css")


def build_app(workspace: Workspace, host: str) -> ASGIApp:
    """Make the application for a server that listens on this host. The guards wrap all of it."""
    routes = [
        *corenlp.ROUTES,
        Mount("/api/editor", routes=editing.ROUTES),
        Mount(
            "/api", routes=[*file_routes.ROUTES, *trees.ROUTES, *search.ROUTES, *measures.ROUTES]
        ),
        Mount("/download", routes=downloads.ROUTES),
        *_own_files(),
    ]
    faults = (ChunkparseError, HTTPException, ClientDisconnect, OSError)
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(faults, _refusal))
    app.state.workspace = workspace
    return Guards(app, host)


def _own_files() -> Iterator[Route]:
    """Each file has a route of its own, so no part of a URL ever becomes a path."""
    found = dict(_files_under(files("chunkparse.server").joinpath("static"), "/static"))
    found["/"] = found.pop("/static/index.html")
    for name in _SHARED_WITH_SAVED_PAGES:
        file = files("chunkparse.reports").joinpath(name)
        found[f"/static/{file.name}"] = file
    for path, file in found.items():
        if media_type := _MEDIA_TYPES.get(file.name.rpartition(".")[2]):
            yield Route(path, Response(file.read_bytes(), media_type=media_type), methods=["GET"])


def _files_under(folder: Traversable, path: str) -> Iterator[tuple[str, Traversable]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _files_under(entry, f"{path}/{entry.name}")
        else:
            yield f"{path}/{entry.name}", entry


async def _refusal(request: Request, error: Exception) -> Response:
    """The page gets JSON, and CoreNLP's clients get the plain text that they expect."""
    status, message = _status_and_message(error)
    if not request.url.path.startswith(("/api/", "/download/")):
        headers = {"Retry-After": "1"} if status == 429 else None
        return PlainTextResponse(f"error: {message}\n".encode(errors="replace"), status, headers)
    if isinstance(error, PatternError):
        return json_response({"error": error.cause, "column": error.column}, status)
    return json_response({"error": without_flags(message)}, status)


def _status_and_message(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, BusyError):
        return 429, str(error)
    if isinstance(error, ConflictError):
        return 409, str(error)
    if isinstance(error, OSError):
        return 507, f"the server cannot keep this: {error.strerror}."
    return 400, str(error)
