"""The scores from running text, as a table and as CSV."""

from collections.abc import Iterator, Sequence

from rich.table import Table

from chunkparse.reports.csv_rows import csv_line
from chunkparse.reports.tables import table
from chunkparse.scoring.scores import Row

_UNITS = ("tokens", "sentences", "brackets")
_COLUMNS = {
    "gold": "Gold",
    "predicted": "Found",
    "matched": "Right",
    "precision": "P",
    "recall": "R",
    "f1": "F1",
}


def _rows(results: Sequence[Row]) -> Iterator[tuple[str, str, list[float]]]:
    for result in results:
        for unit in filter(result.__contains__, _UNITS):
            yield result["model"], unit, [result[unit][column] for column in _COLUMNS]


def text_table(results: Sequence[Row]) -> Table:
    """Return a row for each model's tokens, sentences and brackets."""
    rows = [[model, unit.title(), *values] for model, unit, values in _rows(results)]
    return table("From running text", ["Model", "", *_COLUMNS.values()], rows)


def text_csv(results: Sequence[Row]) -> str:
    """Return the same rows as CSV."""
    return csv_line(["model", "unit", *_COLUMNS]) + "".join(
        csv_line([model, unit, *(round(value, 4) for value in values)])
        for model, unit, values in _rows(results)
    )
