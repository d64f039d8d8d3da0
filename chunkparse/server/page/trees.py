"""Drawn trees: a page of them, or one with a match marked or with the grounds for its brackets."""

from collections.abc import Sequence
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from chunkparse.reports.label_names import meanings
from chunkparse.reports.tree_page.sentences import sentence_heading, sentence_section
from chunkparse.server.corpus.searches import matches_of
from chunkparse.server.exchange import json_response, number_of, workspace_of
from chunkparse.server.page.search import query_of
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Tree
from chunkparse.trees.tregex.matches import Match

_TREES_A_PAGE = 10


def trees(request: Request) -> Response:
    """Give one page of a document's trees, or of all. Past the end, that is the last page."""
    corpus = workspace_of(request).corpus
    numbers = corpus.numbers(request.query_params.get("file") or None)
    last_page = max(len(numbers) - 1, 0) // _TREES_A_PAGE * _TREES_A_PAGE
    start = number_of(request, "start") or 0
    start = start if start < len(numbers) else last_page
    shown = [
        _tree_object(corpus.sentence_id(number), tree, sentence_heading(tree, position))
        for position, number in enumerate(numbers[start : start + _TREES_A_PAGE], start + 1)
        if (tree := corpus.tree(number))
    ]
    page = {"trees": shown, "start": start, "total": len(numbers), "page": _TREES_A_PAGE}
    return json_response(page)


def sentence_of(request: Request) -> tuple[int, Tree]:
    """Return the number and the tree of the sentence whose ID is in the path."""
    corpus = workspace_of(request).corpus
    number = corpus.number_of(request.path_params["id"])
    if number is None or (tree := corpus.tree(number)) is None:
        cause = "this sentence is no longer in the corpus."
        raise HTTPException(404, f"{cause} Its file was removed, or the server was restarted.")
    return number, tree


def one_tree(request: Request) -> Response:
    """Give a tree with a search's `match` marked and, with `grounds`, its brackets explained."""
    workspace = workspace_of(request)
    given = request.query_params
    number, tree = sentence_of(request)
    matches = []
    if "pattern" in given or "structure" in given:
        matches = matches_of(workspace.corpus, query_of(request), number)
    if (position := number_of(request, "match")) is not None:
        matches = matches[position : position + 1]
    reasons = workspace.reasons(tree) if "grounds" in given else ()
    shown = matches[0].tree if matches else tree
    sentence_id = request.path_params["id"]
    return json_response(_tree_object(sentence_id, shown, sentence_heading(tree), matches, reasons))


def _tree_object(
    sentence_id: str,
    tree: Tree,
    heading: str,
    matches: Sequence[Match] = (),
    reasons: Sequence[Reason] = (),
) -> dict[str, Any]:
    html = sentence_section(tree, heading, matches, reasons)
    return {"id": sentence_id, "html": html, "meanings": meanings(tree)}


ROUTES = [Route("/trees", trees), Route("/trees/{id}", one_tree)]
