"""A search of one batch, as engines and trainers set it up. `levels.py` has its loop."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.candidates import Expansion
from chunkparse.engines.cascade.decoding.given_spans import GivenSpans
from chunkparse.engines.cascade.decoding.history import (
    Derivations,
    History,
    derivations,
    new_history,
)
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.levels import (
    ALL_LEVELS,
    LevelScorer,
    SearchPlan,
    search_levels,
    start_search,
)
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.engines.cascade.items import LABEL, Analyses, compress
from chunkparse.kernels.compiled import Array, uncompiled

CACHED_LEVELS = 32
"""For a scorer that is slow, the score cache should last through a whole search."""

Rescorer: TypeAlias = Callable[[Analyses, Array, Analyses], Array]
"""From the rows before a level, each new row's parent among them, and the new rows: what to add to
the new rows' scores."""

CompiledSearch: TypeAlias = Callable[[Any, SearchPlan, History, Analyses], History]
"""A kernel that calls `search_in_groups` with its arguments.

Each kind of scorer has one in its own module, because a kernel's cache file is renewed only when
its module changes, or something that this imports.
"""


class Stage(NamedTuple):
    """The base chunker, or the one for all levels above it, as Python functions.

    Attributes:
        describe: Gives the features of rows of items, as uint32 of shape (n_items, n_features).
        score: From those, gives the joint classes' scores, as float32 of shape (n_items, 4L + 1).
    """

    constraints: LevelConstraints
    describe: Callable[[Analyses], Array]
    score: Callable[[Array], Array]


@dataclass(frozen=True)
class _StageScorer:
    """The `LevelScorer` of some stages."""

    stages: Sequence[Stage]
    rescore: Rescorer | None

    def describe_items(self, stage: int, analyses: Analyses) -> Array:
        return self.stages[stage].describe(analyses)

    def score_items(self, stage: int, features: Array, scores: Array) -> None:
        scores[:] = self.stages[stage].score(features)

    def rescore_rows(self, below: Analyses, step: Expansion, above: Analyses) -> None:
        if self.rescore:
            step.scores[:] += self.rescore(below, step.parents, above)


def search_plan(
    stages: Sequence[LevelConstraints],
    heads: HeadTable,
    width: int,
    margin: float,
    cached_levels: int,
) -> SearchPlan:
    """Plan a search of the base and, if there is a second stage, of the levels above it."""
    chunks_only = len(stages) == 1
    margin = float(margin) if width > 1 else 0.0  # A greedy search wants the best path alone.
    return SearchPlan(stages[0], stages[-1], chunks_only, heads, width, margin, cached_levels)


@dataclass(frozen=True)
class Beam:
    """A beam search over the levels.

    Attributes:
        compiled: The whole search with this kind of scorer as one call, if there is such a kernel.
    """

    scorer: LevelScorer
    plan: SearchPlan
    compiled: CompiledSearch | None = None

    @classmethod
    def of_stages(
        cls,
        stages: Sequence[Stage],
        heads: HeadTable,
        width: int,
        margin: float,
        *,
        cached_levels: int = 0,
        rescore: Rescorer | None = None,
    ) -> "Beam":
        """Make the search for chunkers that Python runs. The numbers are as in `SearchPlan`."""
        constraints = [stage.constraints for stage in stages]
        plan = search_plan(constraints, heads, width, margin, cached_levels)
        return cls(_StageScorer(stages, rescore), plan)

    def search(
        self,
        analyses: Analyses,
        most: int = 1,
        given: GivenSpans | None = None,
        least_scores: Array | None = None,
    ) -> Derivations:
        """Find up to `most` distinct trees for each sentence, from one row of its tokens.

        `least_scores` has a float for each row. An analysis that falls below it is dropped, so then
        a sentence may get no tree.
        """
        history = new_history(analyses.sentences.max() + 1)
        if least_scores is not None:
            history.sentence_thresholds[analyses.sentences] = least_scores
        if self.compiled and given is None:
            history = self.compiled(self.scorer, self.plan, history, analyses)
        else:
            # Given brackets always come this way, so that a search without any never has to
            # compile the kernels for them.
            state = start_search(history, analyses)
            state = uncompiled(search_levels)(self.scorer, self.plan, state, given, ALL_LEVELS)
            history = state.history
        return derivations(history, most)

    def levels(self, analyses: Analyses) -> Iterator[Analyses]:
        """Yield the unfinished analyses after each level. A level is searched when it is wanted."""
        state = start_search(new_history(analyses.sentences.max() + 1), analyses)
        while state.frontier.analyses.size:
            state = uncompiled(search_levels)(self.scorer, self.plan, state, None, state.level + 1)
            yield state.frontier.analyses


def advance(
    analyses: Analyses, classes: Array, constraints: LevelConstraints, heads: HeadTable
) -> Analyses:
    """Make the brackets that these joint classes, one for each item, mark."""
    return compress(analyses, np.arange(analyses.size), classes, constraints.labels, heads)


def unfinished(analyses: Analyses) -> Array:
    """Return, as bool of shape (n_rows,), whether each row still lacks its root."""
    return analyses.items[analyses.starts[:-1], LABEL] != ROOT
