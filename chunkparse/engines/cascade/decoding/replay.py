"""What explanations share: a finished tree's levels once more, and its grounds as lines."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.beam import advance
from chunkparse.engines.cascade.decoding.history import LEVEL
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.levels import UPPER
from chunkparse.engines.cascade.items import (
    BOTH,
    CLOSES,
    INSIDE,
    LABEL,
    LAST,
    OPENS,
    OUTSIDE,
    START,
    Analyses,
    Tokens,
    token_rows,
)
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
        stage = min(level, UPPER)
        constraints = stages[stage]
        items = below.items

        # Find the items that each of this level's phrases holds.
        numbers = np.flatnonzero(phrases[:, LEVEL] == level).tolist()
        firsts = np.searchsorted(items[:, START], phrases[numbers, START]).tolist()
        lasts = np.searchsorted(items[:, LAST], phrases[numbers, LAST]).tolist()
        made = list(zip(numbers, firsts, lasts, strict=True))

        codes = constraints.labels.tolist()
        count = len(codes)
        classes = np.full(len(items), OUTSIDE * count, dtype=np.int32)
        for phrase, first, last in made:
            label = codes.index(phrases[phrase, LABEL])
            classes[first:last] = INSIDE * count + label
            classes[first] = OPENS * count + label
            classes[last] = (BOTH if first == last else CLOSES) * count + label
        above = advance(below, classes, constraints, heads)
        yield TakenLevel(stage, below, classes, made, above)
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
    neighbours = [fact for fact in facts.get("neighbours", ()) if fact["edge"] == edge]
    if neighbours:
        lines.append(f"{edge}, by the nearest examples:")
        scheme = neighbours[-1]["representation"]
        shown = [fact for fact in neighbours if fact["representation"] == scheme]
        lines += map(_neighbour_line, shown[:_PRINTED])
    features = [fact for fact in facts.get("features", ()) if fact["edge"] == edge]
    if features:
        lines.append(f"{edge}, as {features[0]['class']} and not {features[0]['rival']}, by:")
        lines += map(_feature_line, features[:_PRINTED])
    return lines


def _neighbour_line(fact: Fact) -> str:
    place = f"{fact['file']}:{fact['line']}" if fact["file"] else f"tree {fact['sentence']}"
    text = f"{fact['before']} «{shortened(fact['words'], 6)}» {fact['after']}".strip()
    return f"  {fact['class']:7} {fact['distance']:5.2f}  {place}  {text}"


def _feature_line(fact: Fact) -> str:
    """A feature without values, such as the encoder's, is shown by its name alone."""
    atoms = zip(fact["feature"].split(), fact["values"], strict=False)
    described = ", ".join(f"{atom} = {value}" for atom, value in atoms)
    return f"  {fact['weight']:+.2f}  {described or fact['feature']}"
