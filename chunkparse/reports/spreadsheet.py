"""The per-level scores as CSV."""

import csv
import io
from collections.abc import Sequence

from chunkparse.reports.csv_rows import as_text
from chunkparse.scoring.evaluation import Evaluation
from chunkparse.scoring.scores import LEVEL_COLUMNS
from chunkparse.support.text import visible


def levels_csv(evaluations: Sequence[Evaluation]) -> str:
    """One row for each model and level."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["model", *LEVEL_COLUMNS])
    for evaluation in evaluations:
        for row in evaluation.scores.level_rows():
            figures = (round(row[column], 4) for column in LEVEL_COLUMNS)
            writer.writerow([as_text(visible(evaluation.model)), *figures])
    return text.getvalue()
