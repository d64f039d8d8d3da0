"""JSON Lines, and JSON files that hold a list of records."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.tables.columns import (
    SAMPLE_LINES,
    Cells,
    ColumnChoice,
    LineBuffer,
    NumberedLine,
)
from chunkparse.formats.text.tables.json_values import DECODER, JsonValues, reason_for
from chunkparse.formats.text.tables.records import (
    ITEMS,
    FieldRecord,
    fields_of,
    record_cells,
    selection_in,
)
from chunkparse.support.errors import InputError

# Twitter's archive has its list as a line of JavaScript.
_ASSIGNMENT = re.compile(r"window\.YTD\.[\w.]+ = ")
_START = re.compile(rf'(?:{_ASSIGNMENT.pattern})?\s*(?:\[\s*)?\{{\s*"(?:[^"\\\n]|\\.)*"\s*:')
_SPREAD = re.compile(r"\s*(?:\[|\{\s*$|\{.*[\[{,]\s*$)")
_LARGEST_SAMPLE = 1 << 22  # characters


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text))


def read_json_lines(pieces: Iterable[TextPiece], file: str, choice: ColumnChoice) -> Cells:
    """The values of one field of each record."""
    lines = LineBuffer(pieces)
    if lines.has_more() and (assignment := _ASSIGNMENT.match(lines.waiting[0][1])):
        lines.waiting[0] = (1, lines.waiting[0][1][assignment.end() :])
    sample = [(number, line) for number, line in lines.sample(enough=1) if line.strip()]
    if not sample and not any(line.strip() for _, line in lines.waiting):
        return iter(())
    records: Iterable[FieldRecord]
    if _is_one_value(sample, file, choice):
        rest = _spread(JsonValues(lines, file), choice)
        first = _first(rest)
        records = chain(first, rest)
    else:
        records = _by_line(lines, file)
        first = list(_by_line(lines.waiting, file))
    if not (selection := selection_in(first, file, choice)):
        return iter(())
    return lines.batches(record_cells(records, selection, file, choice.notify))


def _is_one_value(sample: list[NumberedLine], file: str, choice: ColumnChoice) -> bool:
    """Whether the file is a list, or values spread over lines, rather than a record a line."""
    if len(sample) > 1 and not next(_by_line(sample[1:2], file)).fault and sample[1][1][0] in "{[":
        return sample[0][1].rstrip().endswith("[")
    return bool(sample) and bool(_SPREAD.match(sample[0][1]) or _wraps_records(sample, choice))


def _wraps_records(sample: list[NumberedLine], choice: ColumnChoice) -> bool:
    try:
        return len(sample) == 1 and bool(_inner_records(DECODER.decode(sample[0][1]), choice))
    except (ValueError, RecursionError):
        return False


def _inner_records(value: Any, choice: ColumnChoice) -> list[Any] | None:
    """The records of an object that is a whole table, and not one row of it."""
    if not isinstance(value, dict):
        return None
    fields = fields_of(value)
    own_lists = tuple(name + ITEMS for name in fields)
    if any(name.startswith(own_lists) for name in (choice.text or "", *choice.kept)):
        return None  # the user names its lists, as in data[].text
    lists = [v for v in fields.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
    if len(lists) != 1:
        return _from_columns(value)
    # In {"about": "...", "data": [{...}, ...]}, the list is the table if it has more of the text.
    outer, inner = _text_length(fields), sum(_text_length(fields_of(row)) for row in lists[0])
    is_row = outer and (outer >= inner or isinstance(fields.get(choice.text or "text"), str))
    return None if is_row else lists[0]


def _text_length(fields: dict[str, Any]) -> int:
    return sum(len(value) for value in fields.values() if isinstance(value, str) and " " in value)


def _from_columns(table: dict[str, Any]) -> list[Any] | None:
    """The rows of what pandas writes by default or as "split", and of {"text": ["...", ...]}."""
    names, rows, columns = table.get("columns"), table.get("data"), list(table.values())
    if isinstance(names, list) and isinstance(rows, list):
        whole = all(isinstance(row, list) and len(row) == len(names) for row in rows)
        return [dict(zip(map(str, names), row, strict=True)) for row in rows] if whole else None
    if columns and all(isinstance(c, dict) and all(map(str.isdecimal, c)) for c in columns):
        keys = dict.fromkeys(chain.from_iterable(columns))
        return [{name: cells.get(key) for name, cells in table.items()} for key in keys]
    if all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns):
        records = [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]
        return records if any(map(_text_length, records)) else None  # else one row's tokens
    return None


def _by_line(lines: Iterable[NumberedLine], file: str) -> Iterator[FieldRecord]:
    for number, line in lines:
        if not line.strip():
            continue
        try:
            yield FieldRecord(number, fields_of(DECODER.decode(line.strip().removesuffix(","))))
        except (ValueError, RecursionError) as error:
            cause = f"this is not JSON: {reason_for(error)}. Write one whole object a line."
            yield FieldRecord(number, {}, InputError(cause, file, number))


def _spread(values: JsonValues, choice: ColumnChoice) -> Iterator[FieldRecord]:
    """Yield the records of lists, of an object that holds a table, or each value as a record."""
    is_first = True
    while start := values.peek():
        found: Iterable[Any] = values.items() if start == "[" else [value := values.value()]
        if start != "[" and is_first and not values.peek():
            found = _inner_records(value, choice) or found
        yield from (FieldRecord(None, fields_of(record)) for record in found)
        is_first = False


def _first(records: Iterator[FieldRecord]) -> list[FieldRecord]:
    """Take enough records to choose a column by, but only a few if they are huge."""
    first, size = [], 0
    for record in islice(records, SAMPLE_LINES):
        first.append(record)
        if (size := size + len(repr(record.fields))) > _LARGEST_SAMPLE:
            break
    return first
