"""The table of complexity, sorted and rounded as the page shows it and as it is downloaded."""

import json
import re
from itertools import chain
from typing import Any, NamedTuple

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from chunkparse.search.complexity import Grouping, column_names
from chunkparse.search.structures import SHAPE_COLUMNS, Structures
from chunkparse.server.corpus.documents import ServedCorpus
from chunkparse.server.exchange import json_response, workspace_of
from chunkparse.support.errors import UsageError
from chunkparse.support.text import cell, listed
from chunkparse.trees.metadata import SPEAKER

_MOST_ROWS = 500
_COUNTS = {
    "W": "word",
    "S": "sentence",
    "VP": "verb phrase",
    "C": "clause",
    "T": "T-unit",
    "DC": "dependent clause",
    "CT": "complex T-unit",
    "CP": "coordinate phrase",
    "CN": "complex nominal",
}
_SHAPES = {
    "yngve": "Yngve's depth per word",
    "frazier": "Frazier's score per word",
    "depth": "depth of a tree",
}


class MeasuredTable(NamedTuple):
    by: Grouping
    places: list[str]
    """The columns that say what a row stands for, with those that are kept of a table."""
    figures: list[str]
    rows: list[dict[str, Any]]


def measured_table(request: Request) -> MeasuredTable:
    """Make the table for `by`, in the order that `sort` and `descending` ask for."""
    corpus = workspace_of(request).corpus
    given = request.query_params
    # As with `measure --keep`, a table with kept columns is given by row unless the user says.
    has_kept = any(document.kept_columns for document in corpus.documents())
    by: Any = given.get("by") or ("row" if has_kept else "file")
    if by not in ("file", "row", "speaker"):
        raise UsageError("by must be file, row or speaker.")
    rows = corpus.rows(by)
    figures = column_names(corpus.structures, "file")[1:]
    columns = dict.fromkeys(chain(column_names(corpus.structures, by), *rows))
    if (column := given.get("sort")) in columns:
        # A missing figure comes last in either direction.
        known = [row for row in rows if row.get(column) is not None]
        known.sort(key=lambda row: _natural_order(row[column]), reverse="descending" in given)
        rows = known + [row for row in rows if row.get(column) is None]
    return MeasuredTable(by, [name for name in columns if name not in figures], figures, rows)


def _natural_order(value: Any) -> tuple[Any, ...]:
    """Numbers come before text, and in text a number counts as one: essay 9, then essay 10."""
    if not isinstance(value, str):
        return (0, value)
    parts = re.split(r"([0-9]{1,18})", value.casefold())
    return (1, *(int(part) if at % 2 else part for at, part in enumerate(parts)))


def measures(request: Request) -> Response:
    structures = workspace_of(request).corpus.structures
    table = measured_table(request)
    plotted = request.query_params.get("plot", "")
    columns = [{"name": name, "meaning": name, "kind": "place"} for name in table.places]
    columns += [
        {
            "name": name,
            "meaning": _meaning(name, structures),
            "kind": "count" if name in structures.counts else "index",
        }
        for name in table.figures
    ]
    rows = [
        {
            "cells": [
                *("-" if row.get(name) is None else cell(str(row[name])) for name in table.places),
                *(cell(row[name]) for name in table.figures),
            ],
            "plotted": row[plotted] if plotted in table.figures else None,
            "place": _search_parameters(row, table),
        }
        for row in table.rows[:_MOST_ROWS]
    ]
    return json_response(
        {
            "by": table.by,
            "columns": columns,
            "rows": rows,
            "total": len(table.rows),
            "warning": _warning(workspace_of(request).corpus),
        }
    )


def _warning(corpus: ServedCorpus) -> str:
    if not (files := corpus.files_with_other_labels()):
        return ""
    return (
        f"The trees of {listed(files)} do not have Penn's labels, for which the counts are made. "
        "Only their numbers of words and sentences, and yngve, frazier and depth, hold."
    )


def _meaning(name: str, structures: Structures) -> str:
    if name in SHAPE_COLUMNS:
        return _SHAPES[name]
    if name in structures.indices:
        above, below = structures.indices[name]
        return f"{_COUNTS[above]}s per {_COUNTS[below]}"
    return f"{_COUNTS[name]}s"


def _search_parameters(row: dict[str, Any], table: MeasuredTable) -> dict[str, str]:
    """Return what limits a search to the sentences of one row."""
    place = {"file": row["file"]}
    if table.by == "row" and row["row"] is not None:
        return place | {"row": str(row["row"])}
    if table.by == SPEAKER:
        place[SPEAKER] = str(row[SPEAKER] or "")
    kept = (name for name in table.places if name in row and name not in ("file", "row", *place))
    if values := {name.removeprefix("column:"): row[name] for name in kept}:
        place["kept"] = json.dumps(values)
    return place


ROUTES = [Route("/measures", measures)]
