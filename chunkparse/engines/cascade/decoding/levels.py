"""The loop over the levels, which every cascade with a beam runs.

It keeps several analyses of a sentence, so that a later level can undo a choice. What differs
between the recipes is the `LevelScorer`.

The same source runs in two ways. Python can run it, and then the scorer may be any object. Or a
kernel can call `search_in_groups` with a scorer that is a NamedTuple of arrays, and then the loop
and the scorer's methods are compiled into that kernel, as in `voting/linear_search.py`.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.candidates import Expansion, Frontier, first_frontier
from chunkparse.engines.cascade.decoding.expansion import expand
from chunkparse.engines.cascade.decoding.given_expansion import expand_with_given
from chunkparse.engines.cascade.decoding.given_spans import GivenSpans
from chunkparse.engines.cascade.decoding.history import History, record
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.items import Analyses, compress
from chunkparse.kernels.compiled import Array, inline_kernel, kernel_method, kernel_part
from chunkparse.learners.score_cache import ScoreCache, look_up, no_cache

BASE, UPPER = range(2)
"""The stages: the base chunker does level 0, and one other chunker does all levels above it."""

ALL_LEVELS = 1 << 62

_GROUP_TOKENS = 3200  # tokens that a compiled search takes together, times the beam's width


class LevelScorer(Protocol):
    """A recipe's chunkers over one batch, as the search asks them."""

    @kernel_method
    def describe_items(self, stage: int, analyses: Analyses) -> Array:
        """Return uint32 of shape (n_items, n_features). Equal rows must get equal scores."""
        ...

    @kernel_method
    def score_items(self, stage: int, features: Array, scores: Array) -> None:
        """Fill `scores`, float32 of shape (n_items, 4L + 1), for items with these features."""
        ...

    @kernel_method
    def rescore_rows(self, below: Analyses, step: Expansion, above: Analyses) -> None:
        """Add to `step.scores`, if there is more to say of the rows `above` that the step made."""
        ...


class SearchPlan(NamedTuple):
    """All that stays the same during a search, but for the scorer.

    Attributes:
        base: What level 0 may do.
        upper: What the levels above it may do. It is not used with `chunks_only`.
        chunks_only: Whether the search ends after level 0.
        width: The most analyses of a sentence that go on from one level to the next.
        margin: An analysis that is further behind its sentence's best is dropped.
        cached_levels: The score cache has room for so many levels. With 0 there is no cache.
    """

    base: LevelConstraints
    upper: LevelConstraints
    chunks_only: bool
    heads: HeadTable
    width: int
    margin: float
    cached_levels: int


class SearchState(NamedTuple):
    """A search between two levels. It is over when its frontier is empty."""

    history: History
    frontier: Frontier
    cache: ScoreCache
    level: int


@kernel_part
def start_search(history: History, analyses: Analyses) -> SearchState:
    """Return the state before level 0, for rows whose items are tokens."""
    level: Any = np.int64(0)  # A plain 0 would have the kernels compiled for that value too.
    return SearchState(history, first_frontier(analyses), no_cache(), level)


@inline_kernel
def search_levels(
    scorer: LevelScorer, plan: SearchPlan, state: SearchState, given: GivenSpans | None, until: int
) -> SearchState:
    """Add levels until every analysis has its root, or until level `until` would be next.

    Each level above the base makes a bracket, and stacks of brackets are limited, so this ends.
    """
    history, frontier, cache, level = state
    while len(frontier.nodes) and level < until:
        stage = min(level, UPPER)
        constraints = plan.upper if stage == UPPER else plan.base
        below = frontier.analyses

        # Score. Above the base most items have been seen before, in another row or at a lower
        # level. At the base each sentence has one row, so a cache would find little.
        features = scorer.describe_items(stage, below)
        n_classes = 4 * len(constraints.labels) + 1
        if stage == UPPER and plan.cached_levels:
            cache, score_rows, features = look_up(cache, features, n_classes, plan.cached_levels)
            scores = cache.scores
            unscored = scores[cache.used - len(features) : cache.used]
        else:
            score_rows = np.arange(0, len(features))
            scores = np.empty((len(features), n_classes), np.float32)
            unscored = scores
        scorer.score_items(stage, features, unscored)

        # Decode.
        width = plan.width
        margin = plan.margin
        if given is None:
            thresholds = history.sentence_thresholds
            step = expand(frontier, scores, score_rows, constraints, width, margin, thresholds)
        else:
            step = expand_with_given(
                frontier, scores, score_rows, constraints, width, margin, history, given
            )

        # Compress.
        above = compress(below, step.parents, step.classes, constraints.labels, plan.heads)
        scorer.rescore_rows(below, step, above)

        # Record.
        is_last = plan.chunks_only
        history, frontier = record(history, frontier.nodes, step, above, level, is_last, margin)
        level += 1
    return SearchState(history, frontier, cache, level)


@inline_kernel
def search_in_groups(
    scorer: LevelScorer, plan: SearchPlan, history: History, analyses: Analyses
) -> History:
    """Search all levels for a few rows at a time, whose arrays then stay in the processor's cache.

    That pays only where no Python runs between the levels.
    """
    items, starts, sentences = analyses
    most_tokens = _GROUP_TOKENS // plan.width
    first = 0
    while first < len(sentences):
        end = first + 1
        while end < len(sentences) and starts[end + 1] - starts[first] <= most_tokens:
            end += 1
        group_starts = np.empty(end - first + 1, np.int64)
        for row in range(first, end + 1):
            group_starts[row - first] = starts[row] - starts[first]
        group = Analyses(items[starts[first] : starts[end]], group_starts, sentences[first:end])
        state = start_search(history, group)
        history = search_levels(scorer, plan, state, None, ALL_LEVELS).history
        first = end
    return history
