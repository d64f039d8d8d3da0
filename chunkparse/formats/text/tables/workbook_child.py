"""A script that reads a workbook from a file, and prints its visible sheets as JSON.

It runs in a process of its own, with a cap on memory. A workbook of a few kilobytes can ask for
gigabytes, with one far cell or one repeated string, and the library would then end the process.
"""

import datetime
import json
import sys
from contextlib import suppress
from typing import Any

_LONGEST_NAME = 4  # words

CellRange = tuple[tuple[int, int], tuple[int, int]]
"""The row and the column of a range's first cell, and those of its last."""


def shown(value: Any) -> str:
    """Return a cell's value as text. A whole number has no decimals, and a date is in ISO form."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value)


def visible_sheets(path: str) -> list[tuple[str, int, list[list[str]]]]:
    """Return each sheet's name, the number of its first used row, and its rows from there."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    # Only a file's name can tell the library its kind. With none, it tries each and hides why
    # the right one failed.
    workbook = CalamineWorkbook.from_path(path)
    sheets = []
    for known in workbook.sheets_metadata:
        if known.visible == SheetVisibleEnum.Visible and known.typ == SheetTypeEnum.WorkSheet:
            sheet, merged_ranges = _sheet_and_merged_ranges(workbook, known.name)
            if start := sheet.start:
                unused = [""] * start[1]
                rows = [[*unused, *map(shown, row)] for row in sheet.to_python()]
                for (top, column), (bottom, _) in merged_ranges:
                    _fill_down(rows[max(top - start[0], 0) : bottom - start[0] + 1], column)
                sheets.append((known.name, start[0] + 1, rows))
    return sheets


def _sheet_and_merged_ranges(workbook: Any, name: str) -> tuple[Any, list[CellRange]]:
    """Return a sheet, and the ranges of its merged cells if the library can read those."""
    from python_calamine import MergedCellsNotSupported

    try:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=True)
    except MergedCellsNotSupported:
        # The workbook is OpenDocument's. A merged text is then in its first cell alone.
        return workbook.get_sheet_by_name(name, load_merged_cells=False), []
    return sheet, sheet.merged_cell_ranges


def _fill_down(rows: list[list[str]], column: int) -> None:
    """Give each row the name that is merged over them. A merged text is still read only once."""
    if rows and column < len(rows[0]) and len(rows[0][column].split()) <= _LONGEST_NAME:
        for row in rows:
            row[column] = rows[0][column]


def main(path: str, most_bytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has such caps
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    print(json.dumps(visible_sheets(path)))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
