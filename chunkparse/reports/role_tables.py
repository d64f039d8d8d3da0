"""The scores of subjects, predicates and objects, as a table and as CSV."""

from collections.abc import Sequence

from rich.table import Table

from chunkparse.reports.csv_rows import csv_line
from chunkparse.reports.tables import table
from chunkparse.scoring.scores import Row
from chunkparse.trees.roles import ROLES

_MEASURES = {
    "sentences": "Sentences",
    "coverage": "Coverage",
    "unlabelled_f1": "Unlabelled F1",
    "precision": "Labelled precision",
    "recall": "Labelled recall",
    "f1": "Labelled F1",
    "exact_f1": "Labelled F1, exact edges",
}
_COLUMNS = ("gold", "predicted", "matched", "precision", "recall", "f1")


def role_table(results: Sequence[Row]) -> Table:
    """A column for each model, and one for the baseline on the first model's words and tags."""
    runs = [*results, results[0]["baseline"]]
    rows = [[heading, *(run[key] for run in runs)] for key, heading in _MEASURES.items()]
    rows += [[f"F1 of {role}", *(run["labels"][role]["f1"] for run in runs)] for role in ROLES]
    rows.append(["Sentences a second", *(run.get("sentences_per_second") for run in runs)])
    names = [result["model"] for result in results]
    return table("Subject, predicate and object", ["", *names, "Leftmost verb"], rows)


def roles_csv(results: Sequence[Row]) -> str:
    """One row for each model and role."""
    return csv_line(["model", "role", *_COLUMNS]) + "".join(
        csv_line([result["model"], role, *(round(row[column], 4) for column in _COLUMNS)])
        for result in results
        for role, row in result["labels"].items()
    )
