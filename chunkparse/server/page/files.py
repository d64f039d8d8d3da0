"""The state of the server as the page follows it, and the routes that add and remove files."""

import io
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from chunkparse.formats.io.discovery import CorpusFile
from chunkparse.formats.text.tables.columns import named_column
from chunkparse.server import limits
from chunkparse.server.corpus.added_files import AddedFile
from chunkparse.server.corpus.names import upload_name
from chunkparse.server.editor.treebank import EditedTreebank, key_of
from chunkparse.server.exchange import json_response, number_of, read_json, workspace_of
from chunkparse.server.guards import read_body, read_text
from chunkparse.server.languages import sample_sentence
from chunkparse.support.errors import UsageError
from chunkparse.support.text import visible

_NO_OWNER = 0


def status(request: Request) -> Response:
    workspace = workspace_of(request)
    if request.query_params.get("tab") != "editor":
        workspace.show_saved_trees()
    # The progress is read first, so that "done" never comes with an old version or old sizes.
    progress = workspace.loader.progress
    stamp = workspace.corpus.stamp
    documents: dict[int, list[tuple[str, int]]] = {}
    for document in workspace.corpus.documents():
        documents.setdefault(document.owner, []).append((document.name, len(document.sentences)))
    abilities = workspace.abilities
    treebank = workspace.editor.treebank
    return json_response(
        {
            "model": workspace.model_name,
            "sample": sample_sentence(abilities.language, abilities.has_english_rules),
            "ready": workspace.ready.is_set(),
            "progress": progress,
            **stamp._asdict(),
            "files": [size for own in documents.values() for size in own],
            "added": [
                _added_object(added, documents.get(added.number, []))
                for added in workspace.loader.added_files()
            ],
            "notes": [
                {"number": note.number, "text": note.text, "isFault": note.is_fault}
                for note in workspace.loader.notes.newest_first()
            ],
            "treebank": treebank and _treebank_object(treebank, workspace.has_text()),
        }
    )


def _added_object(added: AddedFile, documents: list[tuple[str, int]]) -> dict[str, Any]:
    tables = []
    for file, table in added.tables.items():
        _, kept = added.columns.get(file, (None, added.options.keep))
        if added.shown(file) not in added.dropped:
            tables.append(
                {
                    "file": added.shown(file),
                    "headings": list(map(visible, table.headings)),
                    "text": table.text,
                    "kept": [at for name in kept for at in named_column(table.headings, name)],
                    "isChosen": file in added.columns,
                }
            )
    return {
        "number": added.number,
        "name": added.name,
        "state": added.state,
        "fault": added.fault,
        "isDropped": added.is_copy,
        "documents": documents,
        "tables": tables,
    }


def _treebank_object(treebank: EditedTreebank, has_text: bool) -> dict[str, Any]:
    return {
        "file": visible(treebank.name),
        "place": key_of(str(treebank.file.path.absolute())),
        "trees": len(treebank.keys),
        "version": treebank.version,
        "hasText": has_text,
        "hasChangedOnDisk": treebank.has_changed_on_disk(),
    }


async def set_text(request: Request) -> Response:
    """Parse what was typed, and give the name of its document unless it could not be read."""
    workspace = workspace_of(request)
    added = await run_in_threadpool(workspace.loader.set_typed, await read_text(request))
    names = (each.name for each in workspace.corpus.documents() if each.owner == added.number)
    return json_response({"file": next(names, None)})


async def upload(request: Request) -> Response:
    workspace = workspace_of(request)
    given = request.query_params
    if sum(workspace.corpus.sizes().values()) >= limits.MAX_SENTENCES:
        raise HTTPException(413, f"the corpus is at its limit of {limits.MAX_SENTENCES:,} trees.")
    data = await read_body(request, limits.MAX_UPLOAD, f"{limits.MAX_UPLOAD >> 20} MB")
    name = upload_name(given.get("name", ""), given.get("folder", ""))
    # As the commands do, pass over a README or a licence that was only found in a folder.
    if given.get("folder") and CorpusFile(name, io.BytesIO).is_notes:
        workspace.loader.notes.add(f"Skipped {name}, as it is no part of the text.", _NO_OWNER)
        return json_response({"file": None, "number": _NO_OWNER})
    column = given.get("column") or None
    added = await run_in_threadpool(workspace.loader.add_upload, name, data, column)
    return json_response({"file": added.name, "number": added.number})


def remove(request: Request) -> Response:
    """Remove `all`, or what was added under a `number`, or the document `file`."""
    loader = workspace_of(request).loader
    if "all" in request.query_params:
        for added in loader.added_files():
            loader.remove(added.number)
    elif (number := number_of(request, "number")) is not None:
        loader.remove(number)
    else:
        loader.remove_document(request.query_params.get("file", ""))
    return json_response({})


async def choose_columns(request: Request) -> Response:
    match await read_json(request):
        case {"number": int(number), "file": str(file), "text": int(text), "kept": list(kept)} if (
            all(isinstance(position, int) for position in kept)
        ):
            loader = workspace_of(request).loader
            await run_in_threadpool(loader.choose_columns, number, file, text, kept)
            return json_response({})
    raise UsageError("the choice of columns is incomplete. Choose them again.")


def clear_notes(request: Request) -> Response:
    workspace_of(request).loader.notes.clear_up_to(number_of(request, "last") or 0)
    return json_response({})


ROUTES = [
    Route("/status", status),
    Route("/text", set_text, methods=["POST"]),
    Route("/files", upload, methods=["POST"]),
    Route("/files", remove, methods=["DELETE"]),
    Route("/columns", choose_columns, methods=["POST"]),
    Route("/notes", clear_notes, methods=["DELETE"]),
]
