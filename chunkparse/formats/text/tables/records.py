"""Records with named fields, as JSON and Parquet have them, read as the rows of a table.

A field inside an object is named as in `review.text`. One inside the items of a list is named as
in `data[].text`, and each item is then a row.
"""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.tables.columns import (
    SAMPLE_LINES,
    Cell,
    ColumnChoice,
    is_prose,
    kept_columns,
    named_column,
)
from chunkparse.formats.text.tables.posts import joined_runs, tweet_column, whole_text
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.platforms import shell_quoted
from chunkparse.trees.metadata import Value

Fields: TypeAlias = dict[str, Any]

ITEMS = "[]"

_SURROGATE = re.compile("[\ud800-\udfff]")
_DEEPEST = 8


class FieldRecord(NamedTuple):
    line: int | None
    fields: Fields
    fault: InputError | None = None


class Selection(NamedTuple):
    """The field of the text, and each field that is kept under the name that the user gave."""

    text: str
    kept: Mapping[str, str]


def fields_of(value: Any) -> Fields:
    """Return a record's fields. Those of a list, or of a bare value, are numbered."""
    if isinstance(value, dict):
        return dict(_flattened(value, "", _DEEPEST))
    items = value if isinstance(value, list) else [value] * (value is not None)
    return {str(number): item for number, item in enumerate(items, 1)}


def _flattened(value: Fields, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, item in value.items():
        if isinstance(item, dict) and depth:
            yield from _flattened(item, f"{prefix}{key}.", depth - 1)
        else:
            yield prefix + key, item


def _item_fields(name: str, item: Any) -> Fields:
    """Return the fields of one item of the list that has this name."""
    if isinstance(item, dict):
        return dict(_flattened(item, f"{name}{ITEMS}.", _DEEPEST))
    return {name + ITEMS: item}


def _with_inner_fields(fields: Fields, depth: int = _DEEPEST) -> Iterator[tuple[str, Any]]:
    """Yield each field, and after a list the fields of its first items."""
    for name, value in fields.items():
        yield name, (value := joined_runs(value))
        if isinstance(value, list) and depth:
            for item in value[:SAMPLE_LINES]:
                yield from _with_inner_fields(_item_fields(name, item), depth - 1)


def selection_in(first: Sequence[FieldRecord], file: str, choice: ColumnChoice) -> Selection | None:
    """Choose the fields by the first records. If those have none, there is no choice."""
    texts: dict[str, list[str]] = defaultdict(list)
    lists: set[str] = set()
    for name, value in chain.from_iterable(_with_inner_fields(record.fields) for record in first):
        own = texts[name]
        if isinstance(value, str) and len(own) < SAMPLE_LINES:
            own.append(value)
        elif isinstance(value, list):
            lists.add(name)
    fault = next((record.fault for record in first if record.fault), None)
    if fault and not any(texts.values()):
        raise fault
    if not texts:
        return None
    # A column's number counts the record's own fields, so those come first.
    names = sorted(texts, key=lambda name: ITEMS in name)
    if choice.text is None:
        offered = [name for name in names if texts[name] or name not in lists] or names
        rivals = _rivals(offered, texts)
        columns = [texts[name] if name in rivals else [] for name in offered]
        key = offered[choice.text_column(offered, columns, file)]
        choice.notify(f"Reading the column {excerpt(key)} of {file}.")
        _warn_of_more_text(key, texts, file, choice.notify)
    else:
        if not named_column(names, choice.text):  # the list that is the whole file has no name
            choice = choice._replace(text=choice.text.removeprefix(f"{ITEMS}."))
        key = names[choice.text_column(names, [texts[name] for name in names], file)]
    return Selection(key, {name: _kept_field(name, key, names, file) for name in choice.kept})


def _rivals(names: Sequence[str], texts: Mapping[str, list[str]]) -> Sequence[str]:
    """Return the fields among which the text is looked for. A record's own come before a list's."""
    if tweet := tweet_column(names):
        return [tweet]
    own = [name for name in names if ITEMS not in name]
    if any(is_prose(texts[name]) for name in own):
        return own
    prose = [name for name in names if is_prose(texts[name])]
    called_text = [name for name in names if name.endswith(f"{ITEMS}.text")]
    if len(called_text) == 1:
        return called_text
    return prose or own


def _warn_of_more_text(
    key: str, texts: Mapping[str, list[str]], file: str, notify: Callable[[str], None]
) -> None:
    sizes = {name: sum(map(len, own)) for name, own in texts.items() if is_prose(own)}
    largest = max((name for name in sizes if ITEMS in name), key=sizes.__getitem__, default=key)
    if largest != key and sizes[largest] > 2 * sum(map(len, texts[key])):
        remedy = f"To read that, add --column {shell_quoted(largest)}."
        notify(f"warning: {file}: a list holds more text. {remedy}")


def _kept_field(name: str, key: str, names: Sequence[str], file: str) -> str:
    """Beside the text `data[].text`, the name `id` may stand for `data[].id`."""
    beside = f"{key.rpartition(ITEMS)[0]}{ITEMS}.{name}"
    if ITEMS in key and beside in names and not named_column(names, name):
        return beside
    field = names[kept_columns(names, [name], file)[name]]
    if ITEMS in field and not key.startswith(field.rpartition(ITEMS)[0] + ITEMS):
        cause = f"{excerpt(field)} is in another list than the text, so no row has one value of it."
        raise DocumentError(f"{cause} Drop it from --keep.", file)
    return field


def _rows(fields: Fields, key: str, start: int = 0) -> Iterator[Fields]:
    """Yield the fields of each item on the way to `key`, with those of all that is around it."""
    end = key.find(ITEMS, start)
    if end < 0 or key in fields:
        yield fields
        return
    items = fields.get(key[:end])
    if not (items and isinstance(items, list)):
        yield fields if items != [] else fields | {key: None}  # the record keeps its place
        return
    for item in items:
        yield from _rows(fields | _item_fields(key[:end], item), key, end + len(ITEMS))


def record_cells(
    records: Iterable[FieldRecord],
    selection: Selection,
    file: str,
    notify: Callable[[str], None],
    keeps_numbers: bool = False,
) -> Iterator[Cell | InputError]:
    key = selection.text
    as_kept = _as_value if keeps_numbers else _as_text
    rows = ((record, fields) for record in records for fields in _rows(record.fields, key))
    lacking = 0
    first_lacking = 0
    for row, ((line, _, fault), fields) in enumerate(rows, 1):
        value = joined_runs(whole_text(fields, key))
        if isinstance(value, list | dict):
            cause = f"row {row}: {excerpt(key)} holds a list, not text. {_list_remedy(key, value)}"
            fault = InputError(cause, file, line)
            value = None
        if fault:
            yield fault
        elif value is None and key not in fields:
            lacking += 1
            first_lacking = first_lacking or row
        others = {name: as_kept(fields.get(other)) for name, other in selection.kept.items()}
        yield Cell(_as_text(value) or "", row, line, others)
    if lacking:
        more = f" and {lacking - 1:,} more" * (lacking > 1)
        notify(f"warning: {file}: no {excerpt(key)} in row {first_lacking}{more}; read as empty.")


def _list_remedy(key: str, value: Any) -> str:
    inner = _with_inner_fields({key: value})
    texts = [(len(text), name) for name, text in inner if isinstance(text, str) and " " in text]
    if not texts:
        return "Join it into one string."
    return f"To read each of its items, add --column {shell_quoted(max(texts)[1])}."


def _as_text(value: Any) -> str | None:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return None if value is None else _SURROGATE.sub("\ufffd", str(value))


def _as_value(value: Any) -> Value:
    """A number stays one if JSON can spell it."""
    if isinstance(value, Decimal) and Decimal(repr(float(value))) == value:
        value = int(value) if value == int(value) else float(value)
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return _as_text(value)
