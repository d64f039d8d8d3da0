"""Excel's and OpenDocument's spreadsheets, of which one sheet is read as a table."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from chunkparse.formats.io.decoding import DocumentError
from chunkparse.formats.text.markup.passages import library
from chunkparse.formats.text.tables import workbook_child
from chunkparse.formats.text.tables.columns import SAMPLE_LINES, Cell, ColumnChoice
from chunkparse.formats.text.tables.rows import Layout, Record, text_cells
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.limits import MAX_UNPACKING_MEMORY
from chunkparse.support.platforms import shell_quoted
from chunkparse.support.text import listed


class _Sheet(NamedTuple):
    name: str
    first_line: int
    rows: list[list[str]]


def read_workbook(data: bytes, file: str, choice: ColumnChoice) -> list[Cell | InputError]:
    """Read the sheet that is named as in `Sheet2!essay`, or else the one with the most text."""
    sheets = _sheets(data, file)
    for sheet in sheets:
        if choice.text and choice.text.startswith(prefix := f"{sheet.name}!"):
            column = choice.text.removeprefix(prefix) or None
            return list(_cells(sheet, file, choice._replace(text=column)))
    faults: list[InputError] = []
    for sheet in sorted(sheets, key=lambda sheet: -sum(len("".join(row)) for row in sheet.rows)):
        try:
            cells = list(_cells(sheet, file, choice))
        except InputError as error:
            faults.append(error)
            if choice.text is None:  # a lesser sheet is no answer to which column was meant
                break
            continue
        if others := [other.name for other in sheets if other is not sheet]:
            example = shell_quoted(f"{others[0]}!{choice.text or ''}")
            choice.notify(
                f"warning: {file}: only the sheet {excerpt(sheet.name)} is read, and not "
                f"{listed(others)}. Name another as in --column {example}."
            )
        return cells
    if faults:
        raise faults[0]
    return []


def _cells(sheet: _Sheet, file: str, choice: ColumnChoice) -> Iterator[Cell | InputError]:
    records = [Record(line, row) for line, row in enumerate(sheet.rows, sheet.first_line)]
    while records and records[-1].is_blank:
        records.pop()
    sample = [record for record in records if not record.is_blank][:SAMPLE_LINES]
    # A title is known by having fewer cells than the rows that follow it.
    width = max((sum(map(bool, record.cells or ())) for record in sample), default=1)
    return text_cells(sample, records, Layout("\t", width, is_grid=True), file, choice)


def _suffix(data: bytes) -> str:
    """Return the suffix that fits a workbook's content, if that is plain to see."""
    if b"application/vnd.oasis.opendocument.spreadsheet" in data[:200]:
        return ".ods"
    return ".xlsx" if b"xl/workbook.xml" in data else ""


def _sheets(data: bytes, file: str) -> list[_Sheet]:
    library("python_calamine", "excel", "a spreadsheet", file)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, f"workbook{_suffix(data)}")
        copy.write_bytes(data)
        script = [sys.executable, "-P", workbook_child.__file__]
        command = [*script, str(copy), str(MAX_UNPACKING_MEMORY)]
        child = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if not child.returncode:
        return [_Sheet(*sheet) for sheet in json.loads(child.stdout)]
    said = child.stderr.decode(errors="replace").strip()
    if any(sign in said for sign in ("memory allocation", "MemoryError", "limit exceeded")):
        raise DocumentError(
            f"this spreadsheet takes over {MAX_UNPACKING_MEMORY >> 20} MB to read, which is the "
            "limit. Delete any cells that lie far from the table or fill whole columns, or save "
            "it as CSV.",
            file,
        )
    if "PasswordError" in said:
        raise DocumentError("this spreadsheet has a password. Save it without one.", file)
    cause = said.rpartition("\n")[2].partition(": ")[2] or "it is damaged"
    raise DocumentError(
        f"this spreadsheet cannot be read: {excerpt(cause, 80)}. Save it again, or as CSV.", file
    )
