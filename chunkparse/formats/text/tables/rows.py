"""From a table's rows to the cells of its text column: its title, its header and its faults."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chunkparse.formats.text.tables.columns import (
    TEXT_NAMES,
    Cell,
    ColumnChoice,
    is_prose,
    kept_columns,
    named_column,
)
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.text import count

_NUMBER = re.compile(r"\s*[-+]?\d[\d.,:/ -]*")
_MOST_TITLES = 10
_BAD_QUOTE = (
    "a quote in this row is not closed, or text follows it. Put the cell in quotes, and double "
    "each quote inside it."
)


class Record(NamedTuple):
    line: int
    cells: list[str] | None
    """None if its quotes cannot be read."""

    @property
    def is_blank(self) -> bool:
        return self.cells is not None and not any(map(str.strip, self.cells))


@dataclass(frozen=True)
class Layout:
    delimiter: str | None
    """None if the table has one column."""
    width: int = 1
    spaced: bool = False
    """Whether a space follows each delimiter."""
    is_grid: bool = False
    """Whether the rows are a spreadsheet's, in which no cell can slip into the next column."""


def text_cells(
    sample: Iterable[Record],
    records: Iterable[Record],
    layout: Layout,
    file: str,
    choice: ColumnChoice,
) -> Iterator[Cell | InputError]:
    """Choose the text column by a sample of the first records, and give its cell in each record."""
    first, column = [record for record in sample if not record.is_blank], choice.text
    if not first:
        return iter(())
    top = _top(first, layout, column)
    if (header := first[top].cells) is None:
        raise InputError(_BAD_QUOTE, file, first[top].line)
    below = [record.cells for record in first[top + 1 :] if record.cells]
    by_name = any(name and not name.isdecimal() for name in (column, *choice.kept))
    named = by_name or _heads_numbers(header, below) > 0 or _is_header(header, below, column)
    extra = _more_headings(below) if named else 0
    below = below[extra:]
    names = header if named else [str(at + 1) for at in range(len(header))]
    rows = below if named else [header, *below]
    columns = [[row[at] for row in rows if at < len(row)] for at in range(len(names))]
    if not rows and column is None:
        return iter(())
    chosen = choice.text_column(names, columns, file)
    kept = kept_columns(names, choice.kept, file)
    if top:
        choice.notify(f"Skipped the lines above line {first[top].line} of {file}, as its title.")
    if extra:
        choice.notify(f"Skipped {count(extra, 'more row')} of headings in {file}.")
    if not named:
        choice.notify(f"Reading column {chosen + 1} of {file}, which has no header.")
    elif column is None:
        choice.notify(f"Reading the column {excerpt(names[chosen].strip())} of {file}.")
    body = (record for record in records if record.line >= first[top + extra].line + named)
    return _cells(body, layout, chosen, kept, header if named else None, file)


def _more_headings(rows: Sequence[Sequence[str]]) -> int:
    """Count the rows under the header that are headings too, as a survey's full questions are."""
    counts = (n for n in (2, 1) if all(_heads_numbers(row, rows[n:]) > 1 for row in rows[:n]))
    return next(counts, 0) if rows else 0


def _heads_numbers(row: Sequence[str], below: Sequence[Sequence[str]]) -> int:
    """Count the columns of numbers or dates in which this row has words."""
    return sum(
        any(map(str.isalpha, cell)) and all(at < len(r) and _NUMBER.fullmatch(r[at]) for r in below)
        for at, cell in enumerate(row if below else ())
    )


def is_names(cells: Sequence[str]) -> bool:
    """Whether a row could name the columns, with no sentence and no number in it."""
    named = [cell.strip() for cell in cells if cell.strip()]
    return not any(_NUMBER.fullmatch(cell) or _is_sentence(cell) for cell in named)


def _is_sentence(cell: str) -> bool:
    words = len(cell.split())
    return cell[-1:] == "。" or (cell[-1:] not in "?:" and words > (1 if cell[-1:] in ".!" else 5))


def _top(records: Sequence[Record], layout: Layout, column: str | None) -> int:
    """The position of the header or the first row, below any title."""
    rows = [record.cells or [] for record in records[: _MOST_TITLES + 1]]
    wanted = column if column and not column.isdecimal() else "text"
    for at, cells in enumerate(rows):
        if named_column(cells, wanted) or (at and not column and _names_text(cells)):
            return at
        is_grouping = not at and is_names(cells) and "" in cells and not _names_text(cells)
        if not (_may_be_title(cells, layout) or (layout.is_grid and is_grouping)):
            break
    for at, cells in enumerate(rows):
        filled = sum(bool(cell.strip()) for cell in cells)
        if len(cells) >= layout.width and filled >= min(2, layout.width):
            unnamed_index = at and len(rows[0]) == layout.width and not rows[0][0].strip()
            return at if is_names(cells) and not unnamed_index else 0
    return 0


def _names_text(cells: list[str]) -> bool:
    return (
        len(cells) > 1 and is_names(cells) and any(TEXT_NAMES.fullmatch(c.strip()) for c in cells)
    )


def _may_be_title(cells: list[str], layout: Layout) -> bool:
    if not cells or cells[0].startswith("#"):
        return bool(cells)
    if layout.width == 1:
        return not _is_sentence(cells[0].strip()) and not TEXT_NAMES.fullmatch(cells[0].strip())
    return sum(bool(cell.strip()) for cell in cells[1:]) < layout.width - 1


def _is_header(first: list[str], below: list[list[str]], column: str | None) -> bool:
    if column and named_column(first, column) and is_names([c for c in first if c != column]):
        return len(first) > 1 and first[0] != column
    if any(TEXT_NAMES.fullmatch(cell.strip()) for cell in first):
        return True
    counted = [str(number) for number in range(len(first))]
    if first in (counted, ["", *counted[:-1]]):  # as pandas names columns
        return True
    others = [
        {row[at] for row in below if at < len(row) and row != first} for at in range(len(first))
    ]
    if any(cell.strip() and cell in values for cell, values in zip(first, others, strict=True)):
        return False
    if len(first) == 1 and first[0].rstrip().endswith("?"):
        return not any(value.rstrip().endswith("?") for value in others[0])
    if not any(cell.rstrip().endswith("?") for cell in first) and _is_like_the_rest(first, others):
        return False
    return is_names(first) and not (len(first) == 1 and is_prose(first) and len(first[0]) > 25)


def _is_like_the_rest(first: list[str], columns: list[set[str]]) -> bool:
    """Whether the first row has a short text with no full stop, as the rows below it do."""

    def form(cell: str) -> tuple[bool, bool]:
        return cell.strip()[:1].islower(), cell.strip()[-1:].isalnum()

    if any(cells and all(map(_NUMBER.fullmatch, cells)) for cells in columns):
        return False
    return any(
        len(top.split()) > 3
        and is_prose([top])
        and is_prose(cells)
        and 2 * sum(form(cell) == form(top) for cell in cells) > len(cells)
        for top, cells in zip(first, columns, strict=True)
    )


def _cells(
    records: Iterable[Record],
    layout: Layout,
    chosen: int,
    kept: Mapping[str, int],
    header: list[str] | None,
    file: str,
) -> Iterator[Cell | InputError]:
    row, blank_lines, unknown = 0, list[int](), dict.fromkeys(kept)
    for record in records:
        cells = record.cells
        if record.is_blank and cells and len(cells) == 1:
            # In one column a blank line is an empty cell, unless only such lines follow.
            blank_lines += [record.line] * (layout.width == 1)
            continue
        yield from (Cell("", row + n, line, unknown) for n, line in enumerate(blank_lines, 1))
        row, blank_lines = row + len(blank_lines) + 1, []
        if fault := _fault(record, layout, chosen):
            yield InputError(f"row {row}: {fault}", file, record.line)
        if cells and not (fault or record.is_blank or cells == header):
            others = {name: cells[at].strip() for name, at in kept.items() if at < len(cells)}
            yield Cell(cells[chosen], row, record.line, unknown | others)
        else:
            yield Cell("", row, record.line, unknown)


def _fault(record: Record, layout: Layout, chosen: int) -> str | None:
    if (cells := record.cells) is None:
        return _BAD_QUOTE
    if record.is_blank or layout.is_grid:
        return None
    if chosen < len(cells) and not any(map(str.strip, cells[layout.width :])):
        return None
    return (
        f"the table has {layout.width} columns, but this row has {len(cells)}. Put quotes round "
        f"each cell that holds {layout.delimiter!r} or a line break."
    )
