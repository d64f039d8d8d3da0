"""The compiled loop that reads feature values out of columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, kernel
from chunkparse.kernels.lanes import LANES, element, load, spread, store
from chunkparse.support.vocabulary import PADDING

_MIX = np.uint32(0x9E3779B1)
_BLOCK = 80  # items, whose rows stay in the cache


class Program(NamedTuple):
    """How to get features from columns.

    Its rows are the columns, a row of zeros, and a row of hashes for each step. Features that
    differ only by a shift, such as tag[-1] tag[0] and tag[0] tag[1], are read from one row.

    Attributes:
        steps: int64 of shape (n_steps, 3): the row to mix, and the column and offset to add to it.
        features: int64 of shape (n_features, 2): the row and offset that each feature is read from.
        reach: The largest offset of an atom.
    """

    steps: Array
    features: Array
    reach: int


def program(features: Sequence[Sequence[tuple[int, int]]], columns: int) -> Program:
    """Plan the extraction of features, whose atoms are each a column's number and an offset."""
    steps: dict[tuple[int, int, int], int] = {}
    found = []
    for atoms in features:
        row, shift = atoms[0] if atoms else (columns, 0)
        for column, offset in atoms[1:]:
            row = steps.setdefault((row, column, offset - shift), columns + 1 + len(steps))
        found.append((row, shift))
    reach = max((abs(offset) for atoms in features for _, offset in atoms), default=0)
    return Program(
        np.array(list(steps), np.int64).reshape(-1, 3),
        np.array(found, np.int64).reshape(-1, 2),
        reach,
    )


@kernel
def extract(table: Array, starts: Array, plan: Program) -> Array:
    """Return the features' values, as uint32 of shape (n_items, n_features).

    A lone atom gives its code, and several atoms a 32-bit hash of their codes. Saved models hold
    these hashes, so the mixing must never change.

    Parameters:
        table: int32 of shape (n_columns, n_items).
        starts: int64 of shape (n_sentences + 1,): each sentence's first item.
        plan: The features.
    """
    # The columns are copied with padding between sentences, so that each step is one plain run.
    (steps, features, gap), longest, sentences = plan, 0, len(starts) - 1
    for sentence in range(sentences):
        longest = max(longest, starts[sentence + 1] - starts[sentence])
    values = np.empty((table.shape[1], len(features)), np.uint32)
    edge = 2 * gap  # a step reads so far to either side
    capacity = _BLOCK + longest + 2 * gap + 2 * edge + LANES
    rows = np.empty((len(table) + 1 + len(steps), capacity), np.uint32)
    indices, offsets = np.empty(capacity, np.int64), np.empty(len(features), np.int64)
    for feature in range(len(features)):
        offsets[feature] = features[feature, 0] * capacity + features[feature, 1]
    sentence = 0
    while sentence < sentences:
        first, end = starts[sentence], edge + gap
        while sentence < sentences and end < edge + gap + _BLOCK:
            for item in range(starts[sentence], starts[sentence + 1]):
                indices[item - first] = end
                end += 1
            sentence, end = sentence + 1, end + gap
        count = starts[sentence] - first
        for column in range(len(table) + 1):
            for at in range(edge, end, LANES):
                store(rows, (column, at), spread(np.uint32(PADDING * (column < len(table)))))
        for column in range(len(table)):
            row = rows[column]
            for item in range(count):
                row[np.uint64(indices[item])] = element(table, (column, first + item))
        for step in range(len(steps)):
            source, column, offset = steps[step, 0], steps[step, 1], steps[step, 2]
            for at in range(edge, end, LANES):
                mixed = load(rows, (source, at)) * _MIX
                mixed = (mixed ^ (mixed >> 15)) * _MIX + load(rows, (column, at + offset))
                store(rows, (len(table) + 1 + step, at), mixed)
        for item in range(count):
            own, index = values[first + item], indices[item]
            for feature in range(len(features)):
                own[feature] = element(rows, offsets[feature] + index)
    return values
