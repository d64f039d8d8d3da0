"""Sentences end to end: where each starts, and where cross-validation cuts them."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.trees.tree import Sentence, Tree


def sentence_starts(sentences: Sequence[Sentence | Tree]) -> Array:
    """Return each sentence's first token and then the number of tokens, as int64."""
    return np.array([0, *accumulate([len(sentence.tokens) for sentence in sentences])], np.int64)


def fold_bounds(sentences: int, folds: int) -> list[int]:
    """Where cross-validation cuts. Folds are consecutive, so that a text stays in one."""
    return sorted({sentences * fold // folds for fold in range(folds + 1)})


def boundaries_before(starts: Array) -> Array:
    """The boundary before each token. A sentence has one boundary more than it has tokens."""
    return np.arange(starts[-1]) + np.repeat(np.arange(len(starts) - 1), np.diff(starts))
