"""A table as an Excel workbook, in which text stays text and figures are numbers."""

import io
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from typing import Any

from chunkparse.support.errors import ChunkparseError, UsageError
from chunkparse.support.platforms import install_command
from chunkparse.support.text import visible

_MOST_ROWS, _LONGEST_TEXT = 1_048_575, 32_767  # Excel's limits, below a header
_WIDEST = 400  # pixels


def check_can_write() -> None:
    if not find_spec("xlsxwriter"):
        raise ChunkparseError(f"a workbook needs an extra. Run: {install_command('excel')}")


def workbook(
    columns: Sequence[str], rows: Sequence[Mapping[str, Any]], title: str = "Complexity"
) -> bytes:
    """Return the bytes of an .xlsx file with one sheet. A missing value is an empty cell."""
    import xlsxwriter

    if len(rows) > _MOST_ROWS:
        raise UsageError(f"a sheet holds {_MOST_ROWS:,} rows, and there are more. Write CSV.")
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        decimals = book.add_format({"num_format": "0.00"})
        for column, name in enumerate(columns):
            sheet.write_string(0, column, visible(name), bold)
            for number, row in enumerate(rows, 1):
                if isinstance(value := row.get(name), str):
                    if len(text := visible(value)) > _LONGEST_TEXT:
                        cause = f"row {number} has a text of over {_LONGEST_TEXT:,} characters"
                        raise UsageError(f"{cause}, which no cell holds. Write CSV.")
                    sheet.write_string(number, column, text, as_text)
                elif value is not None:
                    style = decimals if isinstance(value, float) else None
                    sheet.write_number(number, column, value, style)
        sheet.freeze_panes(1, 0)
        sheet.autofit(_WIDEST)
    return data.getvalue()
