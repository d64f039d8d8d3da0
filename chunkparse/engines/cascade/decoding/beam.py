"""The search across levels: it keeps several analyses, so a later level can undo a choice."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.expansion import Frontier, expand
from chunkparse.engines.cascade.decoding.history import (
    Derivations,
    History,
    derivations,
    new_history,
    record,
)
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.engines.cascade.items import Analyses, compress
from chunkparse.kernels.compiled import Array


class Stage(NamedTuple):
    """What the search needs of the base chunker, or of the one for all levels above it.

    Attributes:
        score: Gives the scores of the items' joint classes, as float32 of shape (n_items, 4L + 1).
    """

    constraints: LevelConstraints
    score: Callable[[Analyses], Array]


def advance(
    analyses: Analyses, classes: Array, constraints: LevelConstraints, heads: HeadTable
) -> Analyses:
    """Make the brackets that these joint classes, one for each item, mark."""
    return compress(analyses, np.arange(analyses.size), classes, constraints.labels, heads)


def unfinished(analyses: Analyses) -> Array:
    """Return, as bool of shape (n_rows,), whether each row still lacks its root."""
    return analyses.items[analyses.starts[:-1], it.LABEL] != ROOT


def first_frontier(analyses: Analyses) -> Frontier:
    size = analyses.size
    return Frontier(analyses, np.full(size, -1, np.int64), np.zeros(size), np.zeros(size, np.int64))


Rescorer: TypeAlias = Callable[[Analyses, Array, Analyses], Array]
"""From the rows before a level, each new row's parent among them, and the new rows: what to add to
the new rows' scores."""


@dataclass(frozen=True)
class Beam:
    """A beam search over the levels.

    Attributes:
        stages: The base's and, unless only chunks are wanted, that of all the levels above it.
        width: The most analyses of a sentence that go on from one level to the next.
        margin: An analysis that is further behind its sentence's best is dropped.
    """

    stages: tuple[Stage, ...]
    heads: HeadTable
    width: int
    margin: float
    rescore: Rescorer | None = None

    def levels(self, analyses: Analyses) -> Iterator[Analyses]:
        """The unfinished analyses after each level."""
        return (frontier.analyses for _, frontier in self._search_levels(analyses))

    def search(self, analyses: Analyses, most: int = 1) -> Derivations:
        """Up to `most` distinct trees for each sentence."""
        (last,) = (
            history for history, rest in self._search_levels(analyses) if not rest.analyses.size
        )
        return derivations(last, most)

    def _search_levels(self, analyses: Analyses) -> Iterator[tuple[History, Frontier]]:
        """Add levels until every analysis has its root. Each makes a bracket, so this ends."""
        history, frontier = new_history(analyses.sentences.max() + 1), first_frontier(analyses)
        margin, level = float(self.margin if self.width > 1 else 0), 0
        while (below := frontier.analyses).size:
            constraints, score = self.stages[min(level, 1)]
            scores, score_rows = np.ascontiguousarray(score(below)), np.arange(len(below.items))
            thresholds = history.sentence_thresholds
            step = expand(frontier, scores, score_rows, constraints, self.width, margin, thresholds)
            above = compress(below, step.parents, step.classes, constraints.labels, self.heads)
            if self.rescore:
                step.scores[:] += self.rescore(below, step.parents, above)
            last = len(self.stages) == 1
            history, frontier = record(history, frontier.nodes, step, above, level, last, margin)
            level += 1
            yield history, frontier
