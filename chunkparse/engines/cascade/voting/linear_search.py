"""`Beam.search` in one compiled call, for chunkers that are each one table of weights.

It takes the same steps, and gives the same trees. Without Python between the levels, it can search
a few sentences at a time, whose arrays stay in the processor's cache, and one sentence alone is
nearly as fast as many.
"""

from typing import Any, NamedTuple

import numpy as np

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
from chunkparse.engines.cascade.items import Tokens, compress, token_rows
from chunkparse.engines.cascade.voting.columns import column_table
from chunkparse.engines.cascade.voting.voters import Chunker
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.learners.linear.crf import WEIGHT_STEP, LinearScorer
from chunkparse.learners.linear.packed_rows import PackedRows, score_into
from chunkparse.learners.score_cache import look_up
from chunkparse.templates.extraction import Program, extract

_GROUP_TOKENS = 3200  # tokens that are searched together, times the beam's width
_CACHED_LEVELS = 4  # the cache holds so many levels of the size of its first


class LinearStage(NamedTuple):
    """A `Chunker` with one linear voter, as arrays.

    Attributes:
        kinds: int8 of shape (n_labels,), from `label_kinds`.
        columns: int64 of shape (n_columns, 2): the template's entries of `COLUMNS`.
        factor: It turns a sum of whole-number weights into a score.
        costs: float32 of shape (4L + 1,): what is taken from each joint class's score.
    """

    constraints: LevelConstraints
    kinds: Array
    columns: Array
    program: Program
    rows: PackedRows
    factor: float
    costs: Array


def linear_stage(chunker: Chunker, width: int) -> LinearStage | None:
    """The chunker for a beam of some width, if it is one table of weights."""
    (spec, scorer), *others = chunker.voters
    if others or not isinstance(scorer, LinearScorer) or scorer.network:
        return None
    extractor, factor = spec.extractor, spec.weight * WEIGHT_STEP
    features = (extractor.kinds, extractor.wanted, extractor.template.program)
    return LinearStage(
        chunker.constraints, *features, scorer.table.rows, factor, chunker.costs(width)
    )


def linear_search(
    stages: list[LinearStage],
    tokens: Tokens,
    heads: HeadTable,
    width: int,
    margin: float,
    most: int,
) -> Derivations:
    history, margin = new_history(len(tokens.starts) - 1), float(margin if width > 1 else 0)
    first, last, base_only = stages[0], stages[-1], len(stages) == 1
    group = _GROUP_TOKENS // width
    history = _search(history, first, last, base_only, tokens, heads, width, margin, group)
    # Outside the kernel, so that the two can be compiled at the same time.
    return derivations(history, most)


@kernel
def _search(
    history: History,
    base: LinearStage,
    upper: LinearStage,
    base_only: bool,
    tokens: Tokens,
    heads: HeadTable,
    width: int,
    margin: float,
    group: int,
) -> History:
    """Search all the levels, for about `group` tokens at a time, and return the history."""
    first, sentences = 0, len(tokens.starts) - 1
    while first < sentences:
        end = first + 1
        while end < sentences and tokens.starts[end + 1] - tokens.starts[first] <= group:
            end += 1
        size = end - first
        level: Any = np.int64(0)  # a plain 0 would have the kernels compiled for that value too
        known = level
        frontier = Frontier(
            token_rows(tokens, np.arange(first, end)),
            np.zeros(size, np.int64) - 1,
            np.zeros(size, np.float64),
            np.zeros(size, np.int64),
        )
        slots, scores = np.zeros((0, 2), np.uint64), np.empty((0, 0), np.float32)
        while len(frontier.nodes):
            stage, below = upper if level else base, frontier.analyses
            table = column_table(tokens, below, stage.kinds, stage.columns)
            features = extract(table, below.starts, stage.program)
            if level and width > 1:  # alone, an analysis seldom meets an item twice
                if 2 * (known + len(features)) >= len(slots):
                    capacity = 2
                    while capacity < _CACHED_LEVELS * len(features):
                        capacity *= 2
                    slots, known = np.zeros((2 * capacity, 2), np.uint64), 0
                    scores = np.empty((capacity, stage.rows.width), np.float32)
                score_rows, features = look_up(slots, features, known)
            else:
                score_rows, known = np.arange(0, len(features)), 0
                scores = np.empty((len(features), stage.rows.width), np.float32)
            score_into(stage.rows, features, stage.factor, stage.costs, scores[known:])
            known += len(features)
            constraints, thresholds = stage.constraints, history.sentence_thresholds
            step = expand(frontier, scores, score_rows, constraints, width, margin, thresholds)
            above = compress(below, step.parents, step.classes, constraints.labels, heads)
            history, frontier = record(
                history, frontier.nodes, step, above, level, base_only, margin
            )
            level += 1
        first = end
    return history
