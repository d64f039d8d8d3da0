"""The right brackets for the next level of any analysis, even one with mistakes in it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.items import (
    BOTH,
    CLOSES,
    INSIDE,
    LABEL,
    LAST,
    OPENS,
    OUTSIDE,
    START,
    UNARIES,
    Analyses,
)
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.tree import Tree

ROOT = 1
"""The label code of the root, which no tag or phrase has."""


class GoldSpans(NamedTuple):
    """Each tree's spans, inner before outer and the root last.

    Attributes:
        spans: int32 of shape (n_spans, 3): the first and last token in the batch, and the label
            code.
        starts: int64 of shape (n_trees + 1,): each tree's first span, and then `n_spans`.
    """

    spans: Array
    starts: Array

    @classmethod
    def of(cls, trees: Sequence[Tree], labels: Vocabulary) -> "GoldSpans":
        rows: list[int] = []
        starts = [0]
        offset = 0
        for tree in trees:
            # Reversing a stable sort also turns each stack round the same tokens inside out.
            for span in sorted(tree.spans, key=lambda span: (-span.end, span.start))[::-1]:
                rows += (offset + span.start, offset + span.end - 1, labels.codes[span.label])
            rows += (offset, offset + len(tree.tokens) - 1, ROOT)
            starts.append(len(rows) // 3)
            offset += len(tree.tokens)
        return cls(np.array(rows, dtype=np.int32).reshape(-1, 3), np.array(starts))


@kernel
def next_classes(analyses: Analyses, gold: GoldSpans, constraints: LevelConstraints) -> Array:
    """Return the joint classes, int32 of shape (n_items,), that a level should give.

    They make the lowest gold brackets that can still be made. That is a dynamic oracle (Goldberg
    and Nivre 2012).
    """
    items = analyses.items
    n_labels = len(constraints.labels)
    classes = np.full(len(items), OUTSIDE * n_labels, dtype=np.int32)
    for row, sentence in enumerate(analyses.sentences):
        row_first = analyses.starts[row]
        row_end = analyses.starts[row + 1]
        firsts = items[row_first:row_end, START]
        lasts = items[row_first:row_end, LAST]
        latest_start = -1  # of the brackets that this level makes
        n_under = 0
        for span in range(gold.starts[sentence], gold.starts[sentence + 1]):
            start = gold.spans[span, START]
            end = gold.spans[span, LAST]
            code = gold.spans[span, LABEL]

            # Count the gold brackets under this one round the same tokens.
            before = gold.spans[max(span - 1, 0)]
            stacked = span > 0 and before[START] == start and before[LAST] == end
            n_under = n_under + 1 if stacked else 0

            # Inner spans come first. One that holds a bracket of this level waits for a later one.
            if latest_start >= start:
                continue

            # An earlier mistake may have put one of its edges inside an item.
            first = np.searchsorted(firsts, start)
            last = np.searchsorted(lasts, end)
            if first > last or firsts[first] != start or lasts[last] != end:
                continue
            first += row_first
            last += row_first

            # One item needs no wrapping if it has enough brackets, or has got this label already.
            if first == last and code != ROOT:
                n_made = items[first, UNARIES]
                is_gold_repeat = stacked and before[LABEL] == code
                has_label = n_made > 0 and items[first, LABEL] == code
                if n_made > n_under or (has_label and not is_gold_repeat):
                    continue

            # If this stage lacks the label, the bracket is not made, and those above it still wait.
            latest_start = start
            label = 0
            while label < n_labels and constraints.labels[label] != code:
                label += 1
            if label < n_labels:
                classes[first:last] = INSIDE * n_labels + label
                classes[first] = OPENS * n_labels + label
                classes[last] = (BOTH if first == last else CLOSES) * n_labels + label
    return classes
