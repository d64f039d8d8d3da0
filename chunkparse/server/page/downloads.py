"""The page's downloads, in the formats that the commands write."""

import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from chunkparse.drawing.draw import svg
from chunkparse.drawing.latex import forest
from chunkparse.reports.csv_rows import csv_line
from chunkparse.reports.matches import csv_columns, match_cells
from chunkparse.reports.workbook import check_can_write, workbook
from chunkparse.server import limits
from chunkparse.server.editor.drafts import read_draft
from chunkparse.server.exchange import read_json, workspace_of
from chunkparse.server.page.editing import picture_of
from chunkparse.server.page.measures import measured_table
from chunkparse.server.page.search import AskedSearch, asked_search
from chunkparse.server.page.trees import sentence_of
from chunkparse.support.errors import UsageError, UsageWarning, excerpt
from chunkparse.support.text import encoded
from chunkparse.trees.tree import Tree
from chunkparse.trees.tregex.nodes import NumberedNodes

_CATCHING = threading.Lock()  # what catches warnings is shared by all threads
_MEDIA_TYPES = {
    "mrg": "text/plain",
    "tex": "text/plain",
    "csv": "text/csv",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def _file(name: str, data: bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(data, headers=headers, media_type=_MEDIA_TYPES[name.rpartition(".")[2]])


def _form_of(request: Request, *offered: str) -> str:
    form: str = request.path_params["form"]
    if form not in offered:
        raise UsageError(
            f"there is no download as {excerpt(form)}. Ask for {' or '.join(offered)}."
        )
    return form


def _table(
    request: Request, name: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> Response:
    """Give a table as CSV, or as a workbook, since Excel misreads the accents of plain CSV."""
    if _form_of(request, "csv", "xlsx") == "csv":
        return _file(f"{name}.csv", encoded("".join(map(csv_line, [columns, *rows]))))
    check_can_write()
    records = [dict(zip(columns, row, strict=True)) for row in rows]
    return _file(f"{name}.xlsx", workbook(columns, records, name.capitalize()))


def _brackets(trees: Iterable[Tree]) -> bytes:
    """A treebank's tree is written as it was annotated, under its own root if it has one."""
    return encoded("".join(f"{tree.root}\n" for tree in trees))


def trees(request: Request) -> Response:
    corpus = workspace_of(request).corpus
    numbers = corpus.numbers(request.query_params.get("file") or None)
    return _file("trees.mrg", _brackets(filter(None, map(corpus.tree, numbers))))


def _whole_search(request: Request) -> AskedSearch:
    asked = asked_search(request)
    if not asked.search.advance(limits.MAX_DOWNLOAD_SECONDS):
        raise UsageError(
            f"the search took over {limits.MAX_DOWNLOAD_SECONDS} s, which is the limit. "
            "Try again when its count is final."
        )
    return asked


def matches(request: Request) -> Response:
    """Give the columns of `search --format csv`."""
    asked = _whole_search(request)
    query = asked.search.query.as_query(asked.details)
    found = [match for _, _, match in asked.search.matches(asked.places())]
    # Files may keep different columns, so the table has them all. An `id` has its place already.
    every_name = (name for match in found for name in match.tree.metadata or ())
    kept = [name for name in dict.fromkeys(every_name) if name != "id"]
    rows = ([*match_cells(m, query), *map((m.tree.metadata or {}).get, kept)] for m in found)
    return _table(request, "matches", csv_columns(query, kept), rows)


def counts(request: Request) -> Response:
    asked = _whole_search(request)
    columns, rows = asked.counts()
    if asked.per:  # a rate is a number there, and one for no words is an empty cell
        return _table(
            request, "counts", columns, ([*r[:3], float(r[3]) if r[2] else None] for r in rows)
        )
    return _table(request, "counts", columns, rows)


def measures(request: Request) -> Response:
    table = measured_table(request)
    columns = [*table.places, *table.figures]
    return _table(request, "measures", columns, (list(map(row.get, columns)) for row in table.rows))


def sentence(request: Request) -> Response:
    form = _form_of(request, "svg", "tex")
    tree = _without_wrapper(sentence_of(request)[1])
    return _file(f"tree.{form}", encoded(f"{svg(tree) if form == 'svg' else forest(tree)}\n"))


def _without_wrapper(tree: Tree) -> Tree:
    """Drop a treebank's own root, since a drawing adds one."""
    return replace(tree, spans=tree.spans[len(tree.spans) - len(NumberedNodes(tree).spans) :])


async def draft(request: Request) -> Response:
    """Give the trees in the editor as brackets, or as a picture in either style."""
    form = _form_of(request, "mrg", "svg", "png", "pdf", "tex")
    given = await read_json(request)

    if form != "mrg":
        return await run_in_threadpool(_picture_file, given, form)
    mended = read_draft(given.get("draft"))
    annotated = await run_in_threadpool(workspace_of(request).editor.annotated, mended)
    return _file("tree.mrg", _brackets(annotated))


def _picture_file(given: dict[str, Any], form: Any) -> Response:
    """Drawing may warn, as it does of a missing font."""
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UsageWarning)
        response = _file(f"tree.{form}", picture_of(given, form))
    if said := [str(each.message) for each in caught if each.category is UsageWarning]:
        _warn(response, " ".join(said))
    return response


def _of_the_corpus(path: str, answer: Callable[[Request], Response]) -> Route:
    """A download that is made while files are being read must not pass for the whole."""

    def endpoint(request: Request) -> Response:
        is_partial = workspace_of(request).loader.progress is not None
        response = answer(request)
        if is_partial:
            _warn(response, "files are still being read, so this download is not complete.")
        return response

    return Route(path, endpoint)


def _warn(response: Response, warning: str) -> None:
    """Send a warning with a file, for the page to show."""
    response.headers["X-Warning"] = quote(warning, errors="replace")


ROUTES = [
    _of_the_corpus("/trees.mrg", trees),
    _of_the_corpus("/matches.{form}", matches),
    _of_the_corpus("/counts.{form}", counts),
    _of_the_corpus("/measures.{form}", measures),
    Route("/draft.{form}", draft, methods=["POST"]),
    Route("/{id}.{form}", sentence),
]
