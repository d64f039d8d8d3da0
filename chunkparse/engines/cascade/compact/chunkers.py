"""The two chunkers in 16-bit whole numbers, and the whole search with them as one compiled call.

A chunker adds up a row for each of an item's features, and passes the sum through two small layers.
"""

from typing import NamedTuple

import numpy as np

from chunkparse.encoder.heads import ITEM_BOUNDARIES
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.decoding.candidates import Expansion
from chunkparse.engines.cascade.decoding.history import History
from chunkparse.engines.cascade.decoding.levels import UPPER, SearchPlan, search_in_groups
from chunkparse.engines.cascade.items import Analyses
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import WIDE_LANES, element, load_wide, store
from chunkparse.learners.dense.fixed_point import (
    TILE,
    WEIGHT_BITS,
    FixedLayer,
    multiply,
    narrow,
    new_sums,
)

UNIT_BITS = 8
"""A chunker's hidden units are kept in steps of 1/256, so they lie within 128 of 0."""

_SCORE_STEP = np.float32(2.0 ** -(UNIT_BITS + WEIGHT_BITS))
_SIGN_BIT = 15


class FixedChunker(NamedTuple):
    """The base chunker, or the one for all levels above it.

    Attributes:
        symbols: int16 of shape (n_symbols, width): the rows of the features that are symbols.
        hidden: The layer after the sum of the rows.
        output: The layer that scores the joint classes.
        costs: float32 of shape (4L + 1,): what is taken from each joint class's score.
    """

    symbols: Array
    hidden: FixedLayer
    output: FixedLayer
    costs: Array


class CompactChunkers(NamedTuple):
    """The `LevelScorer` of the two chunkers over one batch. Its methods are compiled.

    Attributes:
        item_rows: int16 of shape (n_boundaries * ITEM_BOUNDARIES, width): what each boundary adds
            to an item in each of its roles.
        n_labels: The number of all tags and phrase labels.
    """

    item_rows: Array
    n_labels: int
    base: FixedChunker
    upper: FixedChunker

    def describe_items(self, stage: int, analyses: Analyses) -> Array:
        return item_features(analyses, self.n_labels)

    def score_items(self, stage: int, features: Array, scores: Array) -> None:
        chunker = self.upper if stage == UPPER else self.base
        score_into(chunker, self.item_rows, features, scores)

    def rescore_rows(self, below: Analyses, step: Expansion, above: Analyses) -> None:
        """The chunkers' scores are all that there is."""


@kernel
def compact_search(
    scorer: CompactChunkers, plan: SearchPlan, history: History, analyses: Analyses
) -> History:
    return search_in_groups(scorer, plan, history, analyses)


@kernel
def score_into(chunker: FixedChunker, item_rows: Array, features: Array, scores: Array) -> None:
    """Fill `scores`, float32 of shape (n_items, 4L + 1), for items with these `item_features`."""
    units = np.empty((TILE, item_rows.shape[1]), np.int16)
    hidden_sums = new_sums(TILE, chunker.hidden)
    output_sums = new_sums(TILE, chunker.output)
    for first in range(0, len(features), TILE):
        n_rows = min(TILE, len(features) - first)
        _add_up_rows(item_rows, chunker.symbols, features, first, n_rows, units)
        multiply(units, n_rows, chunker.hidden.blocks, hidden_sums)
        _rectify(hidden_sums, chunker.hidden.bias, n_rows, units)
        multiply(units, n_rows, chunker.output.blocks, output_sums)
        _write_scores(output_sums, chunker.output.bias, chunker.costs, first, n_rows, scores)


@kernel_step
def _add_up_rows(
    item_rows: Array, symbols: Array, features: Array, first: int, n_rows: int, units: Array
) -> None:
    """Fill `units` with the rectified sum of each item's rows, for the items from `first` on."""
    for row in range(n_rows):
        item = first + row
        for at in range(0, units.shape[1], WIDE_LANES):
            total = load_wide(item_rows, (element(features, (item, 0)), at))
            for slot in range(1, ITEM_BOUNDARIES):
                total = total + load_wide(item_rows, (element(features, (item, slot)), at))
            for slot in range(ITEM_BOUNDARIES, features.shape[1]):
                total = total + load_wide(symbols, (element(features, (item, slot)), at))
            # The shift fills a negative number's lane with ones, so this takes it from itself.
            store(units, (row, at), total - (total & (total >> _SIGN_BIT)))


@kernel_step
def _rectify(sums: Array, bias: Array, n_rows: int, units: Array) -> None:
    for row in range(n_rows):
        narrow(sums[row], bias, WEIGHT_BITS, 0, units[row])


@kernel_step
def _write_scores(
    sums: Array, bias: Array, costs: Array, first: int, n_rows: int, scores: Array
) -> None:
    for row in range(n_rows):
        own = sums[row]
        target = scores[first + row]
        for joint in range(len(target)):
            steps = np.int32(own[joint] + bias[joint])
            target[joint] = np.float32(steps) * _SCORE_STEP - costs[joint]
