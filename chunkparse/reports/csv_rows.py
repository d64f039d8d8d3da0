"""Rows of CSV in which users' text stays text."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from chunkparse.support.text import visible


def as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name


def csv_line(values: Iterable[Any]) -> str:
    """
    >>> print(csv_line(["=1+1", "a,b", -1, None]), end="")
    '=1+1,"a,b",-1,
    """
    cells = (as_text(visible(value)) if isinstance(value, str) else value for value in values)
    csv.writer(text := io.StringIO(), lineterminator="\n").writerow(cells)
    return text.getvalue()
