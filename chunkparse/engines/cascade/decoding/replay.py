"""What explanations share: a finished tree's levels once more, and its grounds as lines."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.beam import advance
from chunkparse.engines.cascade.decoding.history import LEVEL
from chunkparse.engines.cascade.decoding.lattice import (
    BOTH,
    CLOSES,
    INSIDE,
    OPENS,
    OUTSIDE,
    LevelConstraints,
)
from chunkparse.engines.cascade.items import LABEL, LAST, START, Analyses, Tokens, token_rows
from chunkparse.kernels.compiled import Array
from chunkparse.trees.explanation import shortened

LISTED = 5  # for each edge of a bracket and each voter, in JSON
_PRINTED = 3  # for each edge of a bracket, in text

Fact: TypeAlias = dict[str, Any]


class TakenLevel(NamedTuple):
    """A row of items, and what a finished tree did with them.

    Attributes:
        classes: int32 of shape (n_items,): their joint classes.
        made: For each new phrase, its number in the tree, its first item and its last item.
    """

    stage: int
    below: Analyses
    classes: Array
    made: list[tuple[int, int, int]]
    above: Analyses


def taken_levels(
    phrases: Array, tokens: Tokens, stages: Sequence[LevelConstraints], heads: HeadTable
) -> Iterator[TakenLevel]:
    """The levels of a one-sentence batch that made these phrases."""
    below = token_rows(tokens, np.arange(1))
    for level in range(phrases[:, LEVEL].max(initial=-1) + 1):
        constraints, items = stages[min(level, 1)], below.items
        codes, count = constraints.labels.tolist(), len(constraints.labels)
        numbers = np.flatnonzero(phrases[:, LEVEL] == level).tolist()
        firsts = np.searchsorted(items[:, START], phrases[numbers, START]).tolist()
        lasts = np.searchsorted(items[:, LAST], phrases[numbers, LAST]).tolist()
        made = list(zip(numbers, firsts, lasts, strict=True))
        classes = np.full(len(items), OUTSIDE * count, dtype=np.int32)
        for phrase, first, last in made:
            label = codes.index(phrases[phrase, LABEL])
            classes[first:last], classes[first] = INSIDE * count + label, OPENS * count + label
            classes[last] = (BOTH if first == last else CLOSES) * count + label
        above = advance(below, classes, constraints, heads)
        yield TakenLevel(min(level, 1), below, classes, made, above)
        below = above


def edges_of(first: int, last: int) -> dict[str, int]:
    """The items whose classes make a bracket."""
    return {"opens": first, "closes": last} if first < last else {"opens and closes": first}


def leading_features(
    weights: Array,
    merits: Array,
    taken: int,
    classes: Sequence[str],
    features: Sequence[str],
    values: Callable[[int], list[str]],
) -> list[Fact]:
    """The features that do most to put the class that was taken ahead of its best rival.

    `weights` has what each feature adds to each class, and `merits` ranks the rivals.
    """
    rival = int(np.where(np.arange(len(merits)) == taken, -np.inf, merits).argmax())
    leads = weights[:, taken] - weights[:, rival]
    return [
        {
            "feature": features[feature],
            "values": values(feature),
            "class": classes[taken],
            "rival": classes[rival],
            "weight": round(float(leads[feature]), 3),
        }
        for feature in np.argsort(-leads, kind="stable")[:LISTED].tolist()
    ]


def evidence_lines(edge: str, facts: dict[str, list[Fact]]) -> list[str]:
    """The nearest examples of the last voter, the one with brackets, and the top features."""
    lines = []
    neighbours, features = (
        [f for f in facts.get(key, ()) if f["edge"] == edge] for key in ("neighbours", "features")
    )
    if neighbours:
        lines.append(f"{edge}, by the nearest examples:")
        last = [n for n in neighbours if n["representation"] == neighbours[-1]["representation"]]
        for n in last[:_PRINTED]:
            place = f"{n['file']}:{n['line']}" if n["file"] else f"tree {n['sentence']}"
            text = f"{n['before']} «{shortened(n['words'], 6)}» {n['after']}".strip()
            lines.append(f"  {n['class']:7} {n['distance']:5.2f}  {place}  {text}")
    if features:
        lines.append(f"{edge}, as {features[0]['class']} and not {features[0]['rival']}, by:")
        for f in features[:_PRINTED]:
            pairs = map("{} = {}".format, f["feature"].split(), f["values"])
            lines.append(f"  {f['weight']:+.2f}  {', '.join(pairs) or f['feature']}")
    return lines
