"""The HTML report: one file with no script, which asks the network for nothing."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePath

from chunkparse.reports.folds import curve_table, fold_table
from chunkparse.reports.marked_trees import marked_pair
from chunkparse.reports.plots import Curve, Plot, plot, plot_style
from chunkparse.reports.summary import SummaryRow, ranked, summary
from chunkparse.reports.tables import breakdowns
from chunkparse.reports.templating import page_template
from chunkparse.scoring.bootstrap import RESAMPLES
from chunkparse.scoring.comparison import Comparison
from chunkparse.scoring.details import edges_by_density, edges_by_length
from chunkparse.scoring.mistakes import count_mistakes, worst_sentences
from chunkparse.scoring.scores import Band, Row, Scores, length_band
from chunkparse.support.text import visible

WORST = 10
_CONFUSIONS = 15
# A rate of a few brackets is noise, so the curves of a large test set leave it out.
_FEW, _LARGE = 10, 1000
_RATES = {"precision": "Precision", "recall": "Recall", "f1": "F1"}
_SIDES = {"precision": ["predicted"], "recall": ["gold"], "f1": ["gold", "predicted"]}
_KINDS = {
    "label": "Right words, wrong label",
    "crossing": "Crosses a gold bracket",
    "extra": "Extra, but crosses none",
    "missed": "Gold bracket not found",
}


def html_report(comparison: Comparison, source: str, notes: Sequence[str] = ()) -> str:
    """The page. `source` names the gold files, and `notes` say how the scores were made."""
    scores = [run.scores for run in comparison.runs]
    least = _FEW if scores[0].totals["gold"] >= _LARGE else 1
    kinds, confusions = zip(*map(count_mistakes, scores), strict=True)
    return page_template("page.html").render(
        source=visible(source),
        notes=notes,
        chunked=comparison.chunked,
        models=[
            {
                "name": visible(name),
                "look": plot_style(model),
                "worst": _worst(comparison, model),
                "breakdowns": breakdowns(scores[model]),
            }
            for model, name in enumerate(comparison.names)
        ],
        summary=summary(comparison),
        differences=_differences(comparison),
        folds=fold_table(comparison),
        curve=curve_table(comparison),
        curve_plots=_learning_plots(comparison),
        resamples=RESAMPLES,
        least=least,
        levels=[] if comparison.chunked else _level_plots(comparison.results, least),
        labels=_labels(comparison.results),
        lengths=_length_plots(scores, least),
        edges=_edges(comparison),
        kinds=[ranked(name, [each[kind] for each in kinds], min) for kind, name in _KINDS.items()],
        confusions=_confusions(confusions),
    )


def _differences(comparison: Comparison) -> list[Row]:
    """Each pair once, with its figures placed on a bar (0 to 100) that all pairs share."""
    pairs = {(a, b): gap for (a, b), gap in comparison.differences.items() if a > b}
    ends = [0, *(value for gap in pairs.values() for value in (gap.low, gap.f1, gap.high))]

    def place(value: float) -> float:
        return round(100 * (value - min(ends)) / (max(ends) - min(ends)), 1) if any(ends) else 50

    return [
        {"one": one, "other": other, "gap": gap, "zero": place(0), "point": place(gap.f1)}
        | {"low": place(gap.low), "high": place(gap.high)}
        for (one, other), gap in sorted(pairs.items(), key=lambda item: item[0][::-1])
    ]


def _curve(rows: Mapping[float, Row], rate: str, least: int) -> Curve:
    return {
        x: row[rate] if min(row[side] for side in _SIDES[rate]) >= least else math.nan
        for x, row in rows.items()
    }


def _learning_plots(comparison: Comparison) -> list[Plot]:
    curves = [run.curve for run in comparison.runs if run.curve]
    return [
        plot(
            f"{name} by amount of training data",
            "training sentences",
            [{point["training_sentences"]: point[rate] for point in curve} for curve in curves],
            doubling=True,
        )
        for rate, name in _RATES.items()
        if curves
    ]


def _level_plots(results: list[Row], least: int) -> list[Plot]:
    models = [{row["level"]: row for row in result["levels"]} for result in results]
    alone = [
        plot(f"{name} at each level", "level", [_curve(rows, rate, least) for rows in models])
        for rate, name in _RATES.items()
    ]
    return alone + [
        plot(
            f"{name} up to each level",
            "level",
            [{x: row[f"cumulative_{rate}"] for x, row in rows.items()} for rows in models],
        )
        for rate, name in _RATES.items()
    ]


def _length_plots(scores: list[Scores], least: int) -> list[Plot]:
    bands = sorted({length_band(sentence.length) for sentence in scores[0].valid})
    models = [
        {band.middle: row for band, row in zip(bands, each.length_rows(), strict=True)}
        for each in scores
    ]
    return [
        plot(f"{name} by length", "tokens", [_curve(rows, rate, least) for rows in models])
        for rate, name in _RATES.items()
    ]


def _labels(results: list[Row]) -> list[Row]:
    models = [result["labels"] for result in results]
    return [
        {
            "label": label,
            "gold": models[0].get(label, {}).get("gold", 0),
            "rows": [labels.get(label) for labels in models],
        }
        for label in dict.fromkeys(label for labels in models for label in labels)
    ]


def _edges(comparison: Comparison) -> list[Row]:
    """A plot and its table for each way of grouping sentences that the trees allow."""
    parts = []
    for title, across, group in (
        ("Edges by length", "tokens", edges_by_length),
        ("Edges by island density", "islands per token", edges_by_density),
    ):
        models: list[dict[Band, float]] = [group(run.predicted) for run in comparison.runs]
        if bands := sorted({band for means in models for band in means}):
            curves = [{band.middle: mean for band, mean in means.items()} for means in models]
            lines = [
                ranked(band.name, [round(m[band]) if band in m else None for m in models], min)
                for band in bands
            ]
            drawn = plot(title, across, curves, rates=False)
            parts.append({"plot": drawn, "across": across.capitalize(), "lines": lines})
    return parts


def _confusions(models: Sequence[Counter[tuple[str, str]]]) -> list[SummaryRow]:
    together: Counter[tuple[str, str]] = sum(models, Counter())
    commonest = sorted(together, key=lambda pair: (-together[pair], pair))[:_CONFUSIONS]
    return [SummaryRow(" → ".join(pair), [counts[pair] for counts in models]) for pair in commonest]


def _worst(comparison: Comparison, model: int) -> list[Row]:
    run = comparison.runs[model]
    found = []
    for index in worst_sentences(run.scores, WORST):
        gold, predicted = run.scored_trees(index)
        score, source = run.scores.by_sentence[index], gold.source
        found.append(
            {
                "number": index + 1,
                "place": source and f"{PurePath(source.file).name}:{source.line}",
                "gold": gold,
                "predicted": predicted,
                "score": score,
                "f1": [Scores((each.scores.by_sentence[index],)).f1 for each in comparison.runs],
                "svg": marked_pair(gold, predicted, score),
            }
        )
    return found
