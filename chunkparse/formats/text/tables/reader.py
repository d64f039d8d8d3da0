"""The sentences of a table's text column, each with its row."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from chunkparse.formats.io.streaming import TextPiece, decode_blocks, whole_document
from chunkparse.formats.text.inputs import InputMode, InputOptions, PartLists, read_sentences
from chunkparse.formats.text.parts import InputBatch, begun, parts_of
from chunkparse.formats.text.prose_check import ProseCheck
from chunkparse.formats.text.tables.columns import Cell, Cells, ColumnChoice
from chunkparse.formats.text.tables.delimited import read_delimited
from chunkparse.formats.text.tables.json_lines import read_json_lines
from chunkparse.formats.text.tables.scraped import CleanedText, without_html
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Sentence

_AS_SPACES = str.maketrans("\r\n", "  ")
_CHECKED = 2000  # characters of each cell that show whether the column is running text


def read_table(
    blocks: Iterable[bytes], form: str, file: str, options: InputOptions, check: ProseCheck
) -> PartLists:
    """A table whose column cannot be found is refused at once, before any part."""
    column, keep = options.table_columns.get(file, (options.column, options.keep))
    choice = ColumnChoice(column, keep, options.notify, options.on_headings)
    start = next(blocks := iter(blocks), b"")
    blocks = chain([start] if start else [], blocks)
    # A JSON list may be one huge line, which must then be cut between words to stream.
    is_one_line = form == "jsonl" and start.lstrip()[:1] == b"[" and b"\n" not in start
    pieces = decode_blocks(blocks, file, options.encoding, is_one_line, options.on_fault)
    if form == "spreadsheet":
        from chunkparse.formats.text.tables.workbooks import read_workbook

        cells: Cells = iter([read_workbook(whole_document(blocks, file), file, choice)])
    elif form == "parquet":
        from chunkparse.formats.text.tables.parquet import read_parquet

        cells = begun(read_parquet(blocks, file, choice))
    elif form == "jsonl":
        cells = read_json_lines(pieces, file, choice)
    else:
        cells = read_delimited(pieces, file, choice, "\t" if form == "tsv" else ",")
    read = partial(_read_cells, options.mode, file)
    return (list(parts_of(_checked(batch, check), _size, read, file)) for batch in cells)


def _checked(cells: Iterable[Cell | InputError], check: ProseCheck) -> Iterator[Cell | InputError]:
    for cell in cells:
        if isinstance(cell, Cell):
            check.see(without_html(cell.text[:_CHECKED]).text, cell.line)
        yield cell


def _size(cell: Cell | InputError) -> int:
    return len(cell.text) if isinstance(cell, Cell) else 0


def _read_cells(
    mode: InputMode, file: str, cells: Iterable[Cell | InputError], segmenter: Segmenter
) -> InputBatch:
    return (sentence for cell in cells for sentence in _sentences(cell, mode, file, segmenter))


def _sentences(
    cell: Cell | InputError, mode: InputMode, file: str, segmenter: Segmenter
) -> InputBatch:
    if isinstance(cell, InputError):
        yield cell
        return
    is_raw = mode in ("text", "lines")
    cleaned = without_html(cell.text) if is_raw else CleanedText(cell.text)
    one_line = mode in ("lines", "bracketed", "tokens", "tagged")
    piece = TextPiece(
        cleaned.text.translate(_AS_SPACES) if one_line else cleaned.text, cell.line or 1
    )
    answered, kept = False, cell.kept or None
    for found in chain.from_iterable(read_sentences([piece], mode, file, segmenter)):
        if isinstance(found, Sentence):
            offsets, answered = found.offsets, True
            if offsets and cleaned.changes:
                offsets = tuple(map(cleaned.as_written, offsets))
            found = replace(found, offsets=offsets, line=cell.line, row=cell.row, metadata=kept)
        yield found
    if not answered:
        yield Sentence(
            (), offsets=() if is_raw else None, line=cell.line, row=cell.row, metadata=kept
        )
