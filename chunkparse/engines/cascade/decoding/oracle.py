"""The right brackets for the next level of any analysis, even one with mistakes in it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.decoding.lattice import (
    BOTH,
    CLOSES,
    INSIDE,
    OPENS,
    OUTSIDE,
    LevelConstraints,
)
from chunkparse.engines.cascade.items import LABEL, LAST, START, UNARIES, Analyses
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
        starts, offset = [0], 0
        for tree in trees:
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
    items, count = analyses.items, len(constraints.labels)
    classes = np.full(len(items), OUTSIDE * count, dtype=np.int32)
    for row, sentence in enumerate(analyses.sentences):
        row_first, row_end = analyses.starts[row], analyses.starts[row + 1]
        firsts, lasts = items[row_first:row_end, START], items[row_first:row_end, LAST]
        taken, below, under = -1, 0, -1
        for span in range(gold.starts[sentence], gold.starts[sentence + 1]):
            start, end, code = gold.spans[span, 0], gold.spans[span, 1], gold.spans[span, 2]
            stacked = (
                span > 0 and gold.spans[span - 1, 0] == start and gold.spans[span - 1, 1] == end
            )
            below, under = (below + 1, gold.spans[span - 1, 2]) if stacked else (0, -1)
            first, last = np.searchsorted(firsts, start), np.searchsorted(lasts, end)
            if taken >= start or first > last or firsts[first] != start or lasts[last] != end:
                continue
            first, last = first + row_first, last + row_first
            if first == last and code != ROOT:
                made = items[first, UNARIES]
                if made > below or (made and items[first, LABEL] == code != under):
                    continue
            label = 0
            while label < count and constraints.labels[label] != code:
                label += 1
            taken = start
            if label < count:
                classes[first:last] = INSIDE * count + label
                classes[first] = OPENS * count + label
                classes[last] = (BOTH if first == last else CLOSES) * count + label
    return classes
