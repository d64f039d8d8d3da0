"""The formats of `measure`. Each gives a function that takes one row, until its block ends."""

import shutil
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from chunkparse.formats.writers import json_line
from chunkparse.reports.csv_rows import csv_line, csv_with_speakers
from chunkparse.reports.matches import csv_lines
from chunkparse.reports.workbook import check_can_write, workbook
from chunkparse.search.complexity import SentenceCounts, count_structures
from chunkparse.search.queries import Query
from chunkparse.search.structures import Structures
from chunkparse.support.text import cell
from chunkparse.trees.metadata import SPEAKER, TIME, is_spoken
from chunkparse.trees.tree import Tree

_Write: TypeAlias = Callable[[Any], object]
_AddRow: TypeAlias = Callable[[Mapping[str, Any]], object]


@contextmanager
def csv_table(write: _Write, columns: Sequence[str], may_mix: bool = False) -> Iterator[_AddRow]:
    """`may_mix` is as for `csv_with_speakers`."""
    with csv_with_speakers(write, columns, may_mix) as add:

        def add_row(row: Mapping[str, Any]) -> None:
            names = _with_speakers(columns, [row])
            add(csv_line(map(row.get, names)), len(names) > len(columns))

        yield add_row


@contextmanager
def xlsx_table(write: _Write, columns: Sequence[str]) -> Iterator[_AddRow]:
    check_can_write()
    rows: list[Mapping[str, Any]] = []
    yield rows.append
    write(workbook(_with_speakers(columns, rows), rows))


def _with_speakers(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> list[str]:
    spoken = TIME not in columns and any(TIME in row for row in rows)
    return [*columns, SPEAKER, TIME] if spoken else list(columns)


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
def text_table(write: _Write, columns: Sequence[str], figures: Container[str]) -> Iterator[_AddRow]:
    """On a terminal, the figures that do not fit go on in another table below."""
    rows: list[Mapping[str, Any]] = []
    yield lambda row: rows.append({**row, "text": None})
    if not rows:
        return
    import pandas as pd

    shown = [name for name in _with_speakers(columns, rows) if name not in ("line", "text")]
    if all(row.get("row") is None for row in rows):
        shown = [name for name in shown if name != "row"]

    def written(name: str, value: Any) -> str:
        """A kept number, such as a year, is a name and no amount."""
        is_name = name not in figures and name in columns and name != "row" and value is not None
        return cell(str(value) if is_name else value)

    cells = [[written(name, row.get(name)) for name in shown] for row in rows]
    frame = pd.DataFrame(cells, columns=shown)
    frame = frame.set_index([name for name in shown if name not in figures])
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
    counted: Iterable[SentenceCounts], add: Callable[[str, bool], None]
) -> Iterator[SentenceCounts]:
    """Pass the counts on, and give their listings to the function of `csv_with_speakers`."""
    for each in counted:
        add(each.listing, is_spoken(each.metadata, each.location.row))
        yield each
