"""Parquet, which pyarrow reads one group of rows at a time, and only the columns that count."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import IO, Any

from chunkparse.formats.text.markup.passages import library, reading
from chunkparse.formats.text.tables.columns import SAMPLE_LINES, Cells, ColumnChoice
from chunkparse.formats.text.tables.records import (
    ITEMS,
    FieldRecord,
    fields_of,
    record_cells,
    selection_in,
)

MARK = b"PAR1"

_BATCH = 200  # rows
# What tells a whole tweet from a cut one stands in other columns.
_BESIDE_TEXT = ("extended_tweet", "note_tweet", "full_text", "retweeted_status")


def read_parquet(blocks: Iterable[bytes], file: str, choice: ColumnChoice) -> Cells:
    parquet = library("pyarrow.parquet", "parquet", "Parquet", file)
    with ExitStack() as opened:
        source = _seekable(blocks, file, opened)
        with reading("Parquet", file):
            table = parquet.ParquetFile(source, buffer_size=1 << 20, pre_buffer=False)
            names: list[str] = table.schema_arrow.names
        first = list(islice(_records(table, names, file), SAMPLE_LINES))
        selection = selection_in(first, file, choice)
        if not selection:
            return
        fields = (selection.text, *selection.kept.values(), *_BESIDE_TEXT)
        needed = [name for name in names if any(_lies_in(field, name) for field in fields)]
        records = _records(table, needed, file)
        cells = record_cells(records, selection, file, choice.notify, keeps_numbers=True)
        while batch := list(islice(cells, _BATCH)):
            yield batch


def _lies_in(field: str, column: str) -> bool:
    return field == column or field.startswith((f"{column}.", column + ITEMS))


def _seekable(blocks: Iterable[bytes], file: str, opened: ExitStack) -> IO[bytes]:
    """Parquet's index is at its end. So what comes from a pipe or an archive is copied to disk."""
    if Path(file).is_file():
        stream = opened.enter_context(Path(file).open("rb"))  # noqa: SIM115
        if stream.read(len(MARK)) == MARK:
            return stream
    copy = opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    copy.writelines(blocks)
    return copy


def _records(table: Any, columns: list[str], file: str) -> Iterator[FieldRecord]:
    for group in range(table.num_row_groups):
        with reading("Parquet", file):
            batches = table.iter_batches(_BATCH, [group], columns, use_threads=False)
        while True:
            with reading("Parquet", file):
                batch = next(batches, None)
                rows = None if batch is None else batch.to_pylist()
            if rows is None:
                break
            for row in rows:
                yield FieldRecord(None, {name: _decoded(v) for name, v in fields_of(row).items()})


def _decoded(value: Any) -> Any:
    """Older writers do not mark their strings as text. Other bytes, such as sound, are no value."""
    if not isinstance(value, bytes):
        return value
    try:
        return value.decode()
    except UnicodeDecodeError:
        return None
