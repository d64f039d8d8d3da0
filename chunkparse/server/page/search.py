"""The page's search: a page of its concordance, and its counts."""

import json
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from chunkparse.search.details import detail_columns, details_of
from chunkparse.search.groups import NodeKey
from chunkparse.search.sampling import Sample
from chunkparse.search.structures import read_patterns
from chunkparse.server.corpus.hints import Hint, hint_for
from chunkparse.server.corpus.searches import CorpusQuery, Search
from chunkparse.server.exchange import json_response, number_of, pattern_of, workspace_of
from chunkparse.server.page.counts import Counts, counts_of, groupings, key_of
from chunkparse.support.errors import UsageError, excerpt, nearest
from chunkparse.support.resources import bundled
from chunkparse.support.text import cell, listed, visible
from chunkparse.trees.tree import location
from chunkparse.trees.tregex.matches import Match
from chunkparse.trees.typed_text import spaced_tokens

# Seconds of searching for one request. The first is short, so that the first matches come at once.
_FIRST_SLICE = 0.05
_SLICE = 0.25
_LINES_A_PAGE = 50
_MOST_GROUPS = 1000
_CONTEXT = 8  # tokens


def named_patterns(request: Request) -> Response:
    return json_response(_named_patterns())


@cache
def _named_patterns() -> list[tuple[str, str]]:
    patterns = read_patterns(bundled("data", "patterns", "english.toml"))
    return [(name, pattern.text) for name, (pattern,) in patterns.items()]


def query_of(request: Request) -> CorpusQuery:
    """Read a `pattern` or the name of a `structure`, and any `file`, `row`, `speaker` and `kept`.

    `file` is only the name of a document that the corpus has already. Nothing is opened.
    """
    given = request.query_params
    counts = workspace_of(request).corpus.structures.counts
    name = given.get("structure")
    if name is not None and name not in counts:
        raise UsageError(f"{excerpt(name)} is no count. {nearest(name, counts)}")
    return CorpusQuery(
        (pattern_of(request),) if name is None else tuple(counts[name]),
        normalised=name is not None,
        file=given.get("file") or None,
        row=number_of(request, "row"),
        speaker=given.get("speaker"),
        kept=_kept_values(given.get("kept", "{}")),
        without_empty_elements="without_empty" in given,
    )


def _kept_values(text: str) -> tuple[tuple[str, object], ...]:
    with suppress(ValueError, RecursionError):
        values = json.loads(text)
        if isinstance(values, dict) and not any(
            isinstance(v, list | dict) for v in values.values()
        ):
            return tuple(values.items())
    raise UsageError("the row that the address names is damaged. Choose its count again.")


class AskedSearch(NamedTuple):
    """A search, with what a request wants to be shown of it."""

    search: Search
    groupings: dict[str, str]
    grouping: str
    per: int | None
    details: bool
    sample: int | None
    seed: int

    def places(self) -> list[tuple[int, int]]:
        """Return the places of all the matches, or of the sample that `search --sample` draws."""
        with self.search.lock:
            found = list(self.search.found)
        if not self.sample:
            return found
        # The command seeds each pattern's sample with its name too, and a lone pattern has none.
        sample = Sample[tuple[int, int]](self.sample, f"{self.seed} ")
        for place in found:
            sample.offer(place)
        return sample.items()

    def counts(self) -> Counts:
        return counts_of(self.search, self.grouping, self.per)


def asked_search(request: Request) -> AskedSearch:
    workspace = workspace_of(request)
    query = query_of(request)
    offered = groupings(workspace.corpus, query.as_query())
    # While a pattern is typed, the node that was counted by may be gone for a moment.
    grouping = request.query_params.get("count_by", "file")
    grouping = grouping if grouping in offered else "file"
    details = "details" in request.query_params
    key = key_of(grouping, query.as_query())
    by_lemma = isinstance(key, NodeKey) and key.property == "lemma"
    return AskedSearch(
        workspace.searches.of(query._replace(wants_lemmas=details or by_lemma), key),
        offered,
        grouping,
        number_of(request, "per"),
        details,
        number_of(request, "sample"),
        number_of(request, "seed") or 0,
    )


def search(request: Request) -> Response:
    """Search on for a moment, and give all that is known so far. The page asks until `isDone`."""
    corpus = workspace_of(request).corpus
    asked = asked_search(request)
    found = asked.search
    with found.lock:
        if found.next:
            is_done = found.advance(_SLICE)
        else:
            is_done = found.advance(_FIRST_SLICE, enough=_LINES_A_PAGE)
        total = len(found.found)
        places = asked.places()
        counts = asked.counts()
    last_page = max(len(places) - 1, 0) // _LINES_A_PAGE * _LINES_A_PAGE
    first = min(number_of(request, "first") or 0, last_page)
    names = found.query.as_query().names if asked.details else []
    lines = [
        _concordance_line(corpus.sentence_id(number), position, match, names)
        for number, position, match in found.matches(places[first : first + _LINES_A_PAGE])
    ]
    hint = _hint(found) if is_done else None
    return json_response(
        {
            "rows": lines,
            "detailColumns": detail_columns(names),
            "first": first,
            "page": _LINES_A_PAGE,
            "listed": len(places),
            "total": total,
            "files": len(found.files),
            "isDone": is_done,
            "groupings": list(asked.groupings.items()),
            "counts": {
                "columns": counts.columns,
                "rows": [list(map(cell, row)) for row in counts.rows[:_MOST_GROUPS]],
                "total": len(counts.rows),
            },
            "hasEmptyElements": corpus.has_empty_elements() and not found.query.normalised,
            "hint": hint and hint._asdict(),
        }
    )


def _hint(found: Search) -> Hint | None:
    if found.query.normalised:
        return None
    pattern = found.query.patterns[0].text
    is_named = any(pattern == text for _, text in _named_patterns())
    if is_named and (files := found.corpus.files_with_other_labels()):
        return Hint(f"The pattern is for Penn's labels, and those of {listed(files)} are others.")
    return None if found.found else hint_for(found.corpus, found.query)


def _concordance_line(
    sentence_id: str, position: int, match: Match, names: list[str]
) -> dict[str, Any]:
    tokens = spaced_tokens(match.tree)
    file, line, row = location(match.tree)
    place = f", row {row}" if row else f":{line}" if line else ""
    kept = (value for value in (match.tree.metadata or {}).values() if value not in (None, ""))
    return {
        "id": sentence_id,
        "match": position,
        "file": file,
        "place": visible(", ".join([place, *map(str, kept)])),
        "before": visible("".join(tokens[max(match.start - _CONTEXT, 0) : match.start])),
        "text": visible("".join(tokens[match.start : match.end])),
        "after": visible("".join(tokens[match.end : match.end + _CONTEXT])),
        "details": [cell(value) for value in details_of(match, names).values()],
    }


ROUTES = [Route("/patterns", named_patterns), Route("/search", search)]
