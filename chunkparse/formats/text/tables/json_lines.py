"""JSON Lines, and JSON files that hold a list of records."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.tables.columns import (
    SAMPLE_LINES,
    Cell,
    Cells,
    ColumnChoice,
    LineBuffer,
    NumberedLine,
    kept_columns,
)
from chunkparse.formats.text.tables.json_values import DECODER, JsonValues, reason_for
from chunkparse.support.errors import InputError, excerpt

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"(?:[^"\\\n]|\\.)*"\s*:')
_SPREAD = re.compile(r"\s*(?:\[|\{\s*$|\{.*[\[{,]\s*$)")
_SURROGATE = re.compile("[\ud800-\udfff]")
_LARGEST_SAMPLE = 1 << 22  # characters
_DEEPEST = 8


class _JsonRecord(NamedTuple):
    line: int | None
    fields: dict[str, Any]
    fault: InputError | None = None


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text))


def read_json_lines(pieces: Iterable[TextPiece], file: str, choice: ColumnChoice) -> Cells:
    """The values under one key. A key inside an object is named as in `review.text`."""
    column = choice.text
    lines = LineBuffer(pieces)
    sample = [(number, line) for number, line in lines.sample(enough=1) if line.strip()]
    if not sample and not any(line.strip() for _, line in lines.waiting):
        return iter(())
    records: Iterable[_JsonRecord]
    if _is_one_value(sample, file, column):
        rest = _spread(JsonValues(lines, file), column)
        first = _first(rest)
        records = chain(first, rest)
    else:
        records, first = _by_line(lines, file), list(_by_line(lines.waiting, file))
    names = list(dict.fromkeys(chain.from_iterable(record.fields for record in first)))
    fault = next((record.fault for record in first if record.fault), None)
    if fault and not any(isinstance(v, str) for record in first for v in record.fields.values()):
        raise fault
    if not names:
        return iter(())
    columns = [
        [value for record in first[:SAMPLE_LINES] if isinstance(value := record.fields.get(n), str)]
        for n in names
    ]
    key = names[choice.text_column(names, columns, file)]
    kept = {name: names[at] for name, at in kept_columns(names, choice.kept, file).items()}
    if column is None:
        choice.notify(f"Reading the column {excerpt(key)} of {file}.")
    return lines.batches(_cells(records, key, kept, file, choice.notify))


def _is_one_value(sample: list[NumberedLine], file: str, column: str | None) -> bool:
    """Whether the file is a list, or values spread over lines, rather than a record a line."""
    if len(sample) > 1 and not next(_by_line(sample[1:2], file)).fault and sample[1][1][0] in "{[":
        return sample[0][1].rstrip().endswith("[")
    return bool(sample) and bool(_SPREAD.match(sample[0][1]) or _wraps_records(sample, column))


def _wraps_records(sample: list[NumberedLine], column: str | None) -> bool:
    try:
        return len(sample) == 1 and bool(_inner_records(DECODER.decode(sample[0][1]), column))
    except (ValueError, RecursionError):
        return False


def _inner_records(value: Any, column: str | None) -> list[Any] | None:
    """The records of an object that is a whole table, and not one row of it."""
    if not isinstance(value, dict):
        return None
    fields = _fields(value)
    lists = [v for v in fields.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
    if len(lists) != 1:
        return _from_columns(value)
    # In {"about": "...", "data": [{...}, ...]}, the list is the table if it has more of the text.
    outer, inner = _text_length(fields), sum(_text_length(_fields(row)) for row in lists[0])
    is_row = outer and (outer >= inner or isinstance(fields.get(column or "text"), str))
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


def _by_line(lines: Iterable[NumberedLine], file: str) -> Iterator[_JsonRecord]:
    for number, line in lines:
        if not line.strip():
            continue
        try:
            yield _JsonRecord(number, _fields(DECODER.decode(line.strip().removesuffix(","))))
        except (ValueError, RecursionError) as error:
            cause = f"this is not JSON: {reason_for(error)}. Write one whole object a line."
            yield _JsonRecord(number, {}, InputError(cause, file, number))


def _spread(values: JsonValues, column: str | None) -> Iterator[_JsonRecord]:
    """Yield the records of lists, of an object that holds a table, or each value as a record."""
    is_first = True
    while start := values.peek():
        found: Iterable[Any] = values.items() if start == "[" else [value := values.value()]
        if start != "[" and is_first and not values.peek():
            found = _inner_records(value, column) or found
        yield from (_JsonRecord(None, _fields(record)) for record in found)
        is_first = False


def _first(records: Iterator[_JsonRecord]) -> list[_JsonRecord]:
    """Take enough records to choose a column by, but only a few if they are huge."""
    first, size = [], 0
    for record in islice(records, SAMPLE_LINES):
        first.append(record)
        if (size := size + len(repr(record.fields))) > _LARGEST_SAMPLE:
            break
    return first


def _fields(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return dict(_flattened(value, "", _DEEPEST))
    items = value if isinstance(value, list) else [value] * (value is not None)
    return {str(number): item for number, item in enumerate(items, 1)}


def _flattened(value: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, item in value.items():
        if isinstance(item, dict) and depth:
            yield from _flattened(item, f"{prefix}{key}.", depth - 1)
        else:
            yield prefix + key, item


def _cells(
    records: Iterable[_JsonRecord],
    key: str,
    kept: dict[str, str],
    file: str,
    notify: Callable[[str], None],
) -> Iterator[Cell | InputError]:
    lacking, first_lacking = 0, 0
    for row, (line, fields, fault) in enumerate(records, 1):
        value = fields.get(key)
        if isinstance(value, list | dict):
            cause = f"row {row}: {excerpt(key)} holds a list, not text. Join it into one string."
            value, fault = None, InputError(cause, file, line)
        if fault:
            yield fault
        elif key not in fields:
            lacking, first_lacking = lacking + 1, first_lacking or row
        others = {name: _as_text(fields.get(other)) for name, other in kept.items()}
        yield Cell(_as_text(value) or "", row, line, others)
    if lacking:
        more = f" and {lacking - 1:,} more" * (lacking > 1)
        notify(f"warning: {file}: no {excerpt(key)} in row {first_lacking}{more}; read as empty.")


def _as_text(value: Any) -> str | None:
    return None if value is None else _SURROGATE.sub("\ufffd", str(value))
