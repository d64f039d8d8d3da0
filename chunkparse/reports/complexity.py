"""The formats of `measure`. Each gives a function that takes one row, until its block ends."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from chunkparse.formats.writers import json_line
from chunkparse.reports.csv_rows import csv_line
from chunkparse.reports.matches import csv_header, csv_lines
from chunkparse.search.complexity import SentenceCounts, count_structures
from chunkparse.search.queries import Query
from chunkparse.search.structures import Structures
from chunkparse.support.text import cell
from chunkparse.trees.tree import Tree

_Write: TypeAlias = Callable[[str], object]
_AddRow: TypeAlias = Callable[[Mapping[str, Any]], object]

_PLACES = ("file", "row", "sentence")


@contextmanager
def csv_table(write: _Write, columns: Sequence[str]) -> Iterator[_AddRow]:
    write(csv_line(columns))
    yield lambda row: write(csv_line(row.values()))


@contextmanager
def json_list(write: _Write, columns: Sequence[str]) -> Iterator[_AddRow]:
    """After an error the list stays open, so that no program takes it for the whole."""
    started = False

    def add(row: Mapping[str, Any]) -> None:
        nonlocal started
        write((",\n" if started else "[\n") + json_line(dict(row)).rstrip("\n"))
        started = True

    yield add
    write("\n]\n" if started else "[]\n")


@contextmanager
def text_table(write: _Write, columns: Sequence[str]) -> Iterator[_AddRow]:
    """On a terminal, the columns that do not fit go on in another table below."""
    shown = [name for name in columns if name not in ("line", "text")]
    rows: list[list[str]] = []
    yield lambda row: rows.append([cell(row[name]) for name in shown])
    if not rows:
        return
    import pandas as pd

    frame = pd.DataFrame(rows, columns=shown)
    if "row" in shown and (frame["row"] == cell(None)).all():
        frame = frame.drop(columns="row")
    frame = frame.set_index([name for name in _PLACES if name in frame])
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    with pd.option_context("display.unicode.east_asian_width", True):
        lines = frame.to_string(line_width=width, sparsify=False).split("\n")
    write("".join(line.rstrip().removesuffix("\\").rstrip() + "\n" for line in lines))


def counted_and_listed(structures: Structures, tree: Tree) -> SentenceCounts:
    """Count a tree's structures, and list each as a line of CSV, as `search --patterns` would."""
    query = Query(structures.counts)
    listing = csv_lines(query.matches(replace(tree, shows_function_tags=False)), query)
    return replace(count_structures(structures, tree), listing=listing)


def listed_matches(
    counted: Iterable[SentenceCounts], structures: Structures, write: _Write
) -> Iterator[SentenceCounts]:
    """Pass the counts on, and write their listings under a header."""
    write(csv_header(Query(structures.counts)))
    for each in counted:
        write(each.listing)
        yield each
