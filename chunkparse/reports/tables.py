"""Scores as tables for the terminal."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from rich import box
from rich.table import Table
from rich.text import Text

from chunkparse.reports.folds import curve_table, fold_table
from chunkparse.reports.summary import SummaryRow, ranked, summary
from chunkparse.scoring.comparison import Comparison
from chunkparse.scoring.evaluation import Evaluation
from chunkparse.scoring.scores import Row, Scores, percent, rates
from chunkparse.support.text import cell, visible

POOLED_FROM = 10
"""In a comparison the levels from this one up share a row, since each holds few brackets."""

_RATES = {"precision": "P", "recall": "R", "f1": "F1"}
_COUNTS = {"gold": "Gold", "predicted": "Found", "matched": "Right"}
_LEVELS = {
    "level": "Level",
    "gold": "Gold",
    "missed": "Missed",
    "predicted": "Found",
    "matched_predicted": "Right",
    **_RATES,
    **{f"cumulative_{key}": f"Cum.{heading}" for key, heading in _RATES.items()},
}


class Breakdown(NamedTuple):
    """One model's scores by level, label or length."""

    title: str
    headings: list[str]
    rows: list[list[Any]]


def by_level(scores: Scores) -> Breakdown:
    rows = [row | {"missed": row["gold"] - row["matched_gold"]} for row in scores.level_rows()]
    return _breakdown("By level, alone and cumulative", _LEVELS, rows)


def breakdowns(scores: Scores) -> list[Breakdown]:
    """By level (for trees), by label, by sentence length and by any function tags."""
    lengths = {"length": "Length", "sentences": "Sentences"}
    found = [
        *([] if scores.chunked else [by_level(scores)]),
        _breakdown("By label", {"label": "Label"} | _COUNTS | _RATES, scores.label_rows()),
        _breakdown("By sentence length", lengths | _COUNTS | _RATES, scores.length_rows()),
    ]
    if scores.function_tags:
        rows = [{"tag": tag} | row for tag, row in scores.function_tags["tags"].items()]
        headings = {"tag": "Tag"} | _COUNTS | _RATES
        found.append(_breakdown("By function tag, on right brackets", headings, rows))
    return found


def _breakdown(title: str, headings: dict[str, str], rows: list[Row]) -> Breakdown:
    return Breakdown(title, [*headings.values()], [[row[key] for key in headings] for row in rows])


def level_table(evaluation: Evaluation) -> Table:
    return table(*by_level(evaluation.scores))


def summary_table(evaluations: Sequence[Evaluation]) -> Table:
    """A row for each measure, and a column for each model."""
    comparison = Comparison(evaluations)
    return _side_by_side("Summary", comparison.names, summary(comparison))


def comparison_tables(comparison: Comparison) -> list[Table]:
    """For one model, its summary and breakdowns. For several, one table that holds them all."""
    first, *others = comparison.runs
    folds = [
        _side_by_side(part.title, comparison.names, [part.lines], part.across)
        for part in (fold_table(comparison), curve_table(comparison))
        if part
    ]
    if not others:
        details = (table(*each) for each in breakdowns(first.scores))
        return [summary_table([first]), *folds, *details]
    accuracy, *rest = summary(comparison)
    parts = [_label_lines(comparison)] if comparison.chunked else _level_lines(comparison)
    groups = [accuracy, _difference_lines(comparison), *rest, *parts]
    made = _side_by_side("Comparison", comparison.names, groups)
    made.caption, made.caption_justify = Text("* The interval leaves out zero."), "left"
    return [made, *folds]


def _difference_lines(comparison: Comparison) -> list[SummaryRow]:
    """Each model against each that was named before it."""
    lines = []
    for other, name in enumerate(comparison.names[:-1]):
        later = [
            comparison.differences[one, other] for one in range(other + 1, len(comparison.runs))
        ]
        for heading, values in (
            (f"F1 minus {name}", [f"{'*' * each.clear}{each.f1:+.2f}" for each in later]),
            ("  95% interval from", [f"{each.low:+.2f}" for each in later]),
            ("  to", [f"{each.high:+.2f}" for each in later]),
        ):
            lines.append(SummaryRow(heading, [""] * (other + 1) + values))
    return lines


def _level_lines(comparison: Comparison) -> list[list[SummaryRow]]:
    models = [result["levels"] for result in comparison.results]
    height = max(map(len, models))
    alone, cumulative = [], []
    for level in range(min(height, POOLED_FROM)):
        alone.append(ranked(f"F1 at level {level}", [_f1(r[level : level + 1]) for r in models]))
        reached = [r[: level + 1][-1]["cumulative_f1"] if r else None for r in models]
        cumulative.append(ranked(f"F1 up to level {level}", reached))
    if height > POOLED_FROM:
        alone.append(ranked(f"F1 at levels {POOLED_FROM}+", [_f1(r[POOLED_FROM:]) for r in models]))
    return [alone, cumulative]


def _f1(levels: list[Row]) -> float | None:
    """The F1 of some levels taken together."""
    if not levels:
        return None
    precision, recall = (
        percent(sum(row[f"matched_{side}"] for row in levels), sum(row[side] for row in levels))
        for side in ("predicted", "gold")
    )
    return rates(precision, recall)["f1"]


def _label_lines(comparison: Comparison) -> list[SummaryRow]:
    models = [result["labels"] for result in comparison.results]
    return [
        ranked(f"F1 of {label}", [labels.get(label, {}).get("f1") for labels in models])
        for label in dict.fromkeys(label for labels in models for label in labels)
    ]


def _side_by_side(
    title: str, names: list[str], groups: list[list[SummaryRow]], corner: str = ""
) -> Table:
    made = table(title, [corner, *names], [])
    for group in groups:
        if made.row_count and group:
            made.add_row()
        for heading, values, best in group:
            cells = (Text(cell(v), "bold" if v is not None and v == best else "") for v in values)
            made.add_row(Text(visible(heading)), *cells)
    return made


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """Every string becomes `Text`, so that a label such as [b] is not taken for markup."""
    made = Table(
        title=Text(title, style="bold", justify="default"),
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        padding=(0, 1 if len(headings) < len(_LEVELS) else 0),  # so that 80 columns hold the levels
        pad_edge=False,
        collapse_padding=True,
        min_width=len(title),
    )
    for number, heading in enumerate(headings):
        made.add_column(Text(cell(heading)), justify="right" if number else "left", overflow="fold")
    for row in rows:
        made.add_row(*(Text(cell(value)) for value in row))
    return made
