"""What a chunker learns from: analyses, each with the right brackets for its next level."""

from dataclasses import dataclass

import numpy as np

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.beam import advance, unfinished
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.oracle import GoldSpans, next_classes
from chunkparse.engines.cascade.items import Analyses
from chunkparse.kernels.compiled import Array


@dataclass(frozen=True)
class StageData:
    """Analyses for one stage, and what their items should get.

    Attributes:
        classes: int32 of shape (n_items,): each item's right joint class.
    """

    analyses: Analyses
    classes: Array
    constraints: LevelConstraints

    @classmethod
    def of(cls, analyses: Analyses, gold: GoldSpans, constraints: LevelConstraints) -> "StageData":
        return cls(analyses, next_classes(analyses, gold, constraints), constraints)


def gold_analyses(
    base: StageData, gold: GoldSpans, constraints: LevelConstraints, heads: HeadTable
) -> list[Analyses]:
    """Return the rows that each level above the base is given if no level makes a mistake."""
    levels: list[Analyses] = []
    data = base
    while True:
        above = advance(data.analyses, data.classes, data.constraints, heads)
        above = above.take(np.flatnonzero(unfinished(above)))
        if not above.size:
            return levels
        levels.append(above)
        data = StageData.of(above, gold, constraints)


def fingerprints(analyses: Analyses) -> Array:
    """Hash each row, as uint64. The hash differs if any item's start, label or children do."""
    # Each item is hashed with its start, so a plain sum can stand for the row.
    mixed = analyses.items[:, it.RULE].astype(np.uint64) << np.uint64(32)
    mixed |= analyses.items[:, it.START].astype(np.uint64)
    for _ in range(2):
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    return np.add.reduceat(mixed, analyses.starts[:-1])
