"""The formats of `search --reliability`."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len

from chunkparse.formats.writers import json_line
from chunkparse.reports.csv_rows import csv_line
from chunkparse.reports.matches import in_context
from chunkparse.search.reliability import Disagreement, ReliabilityStudy, Share
from chunkparse.support.text import visible
from chunkparse.trees.tree import location

_CRITERIA = {"node": "same node", "head": "same head word", "names": "same named nodes too"}
_COLUMNS = ("kind", "file", "line", "id", "gold", "parsed", "gold_tree", "parsed_tree", "sentence")


def reliability_text(study: ReliabilityStudy) -> Iterator[str]:
    """Yield the lines of a table of figures, and then a line for each disagreement."""
    named = study.query.is_named
    rows = [["Pattern", "Right if", "Gold", "Parsed", "Right", "Precision", "Recall"]]
    for name, own in study.patterns.items():
        for criterion in study.criteria(name):
            counts = (own.gold, own.parsed, own.right[criterion])
            shares = (own.precision(criterion), own.recall(criterion))
            words = (visible(name), _CRITERIA[criterion])
            rows.append([*words, *(f"{count:,}" for count in counts), *map(share_text, shares)])
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        ]
        yield "  ".join(cells if named else cells[1:]).rstrip() + "\n"
    if any(own.disagreements for own in study.patterns.values()):
        yield "\n"
    for name, own in study.patterns.items():
        for each in own.disagreements:
            file, line, _ = location(each.match.tree)
            cells = [each.kind, visible(f"{file}:{line}"), in_context(each.match)]
            yield "\t".join([visible(name), *cells] if named else cells) + "\n"


def share_text(share: Share | None) -> str:
    return "-" if share is None else f"{share.value:.1f} ({share.low:.1f} to {share.high:.1f})"


def reliability_json(study: ReliabilityStudy) -> Iterator[str]:
    """Yield an object for each pattern. The figures for the same node stand at its top level."""
    for name, own in study.patterns.items():
        figures = {
            criterion: {
                "right": own.right[criterion],
                **_share_keys("precision", own.precision(criterion)),
                **_share_keys("recall", own.recall(criterion)),
            }
            for criterion in study.criteria(name)
        }
        yield json_line(
            {
                **({"pattern": name} if name else {}),
                "sentences": study.sentences,
                "gold": own.gold,
                "parsed": own.parsed,
                **figures.pop("node"),
                **{f"by_{criterion}": values for criterion, values in figures.items()},
                "disagreements": list(map(_disagreement, own.disagreements)),
            }
        )


def _share_keys(name: str, share: Share | None) -> dict[str, Any]:
    if share is None:
        return {name: None, f"{name}_interval": None}
    return {name: share.value, f"{name}_interval": [share.low, share.high]}


def reliability_csv(study: ReliabilityStudy) -> Iterator[str]:
    """Yield a row for each disagreement."""
    named = study.query.is_named
    yield csv_line(["pattern", *_COLUMNS] if named else _COLUMNS)
    for name, own in study.patterns.items():
        for each in own.disagreements:
            values = _disagreement(each).values()
            yield csv_line([name, *values] if named else values)


def _disagreement(each: Disagreement) -> dict[str, Any]:
    tree = each.match.tree
    file, line, _ = location(tree)
    sides = (each.gold, each.parsed)
    texts = [side.text if side else None for side in sides]
    subtrees = [str(side) if side else None for side in sides]
    values = (each.kind, file, line, tree.name, *texts, *subtrees, " ".join(tree.tokens))
    return dict(zip(_COLUMNS, values, strict=True))
