"""The files that `evaluate` and `score` write beside what they print."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from chunkparse.reports.csv_rows import csv_line, warn_if_named_as_workbook
from chunkparse.reports.summary import punctuation_note
from chunkparse.scoring.comparison import Comparison
from chunkparse.scoring.evaluation import Evaluation
from chunkparse.scoring.scores import LEVEL_COLUMNS
from chunkparse.support.errors import UsageError
from chunkparse.support.files import check_writable, write_text


@dataclass(frozen=True)
class ReportFiles:
    csv: Path | None
    report: Path | None

    def check(self, inputs: Iterable[str | os.PathLike[str] | None]) -> None:
        """Refuse now a file that could not be written, or only at the cost of another."""
        if self.csv and self.report and self.csv.resolve() == self.report.resolve():
            raise UsageError(f"--csv and --report both name {self.csv}. Give each its own file.")
        read = [path for path in inputs if path]
        for path in filter(None, (self.csv, self.report)):
            check_writable(path, read)

    def write(self, comparison: Comparison, source: str, notes: Sequence[str]) -> None:
        if self.csv:
            warn_if_named_as_workbook(self.csv)
            write_text(self.csv, levels_csv(comparison.runs))
        if self.report:
            from chunkparse.reports.page import html_report  # only this needs matplotlib

            left_out = punctuation_note(comparison)
            noted = [*notes, *([f"({left_out})"] if left_out else [])]
            write_text(self.report, html_report(comparison, source, noted))


def levels_csv(evaluations: Sequence[Evaluation]) -> str:
    """One row for each model and level."""
    return csv_line(["model", *LEVEL_COLUMNS]) + "".join(
        csv_line([run.model, *(round(row[column], 4) for column in LEVEL_COLUMNS)])
        for run in evaluations
        for row in run.scores.level_rows()
    )
